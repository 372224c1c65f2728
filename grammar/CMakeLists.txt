qm_stage(grammar SOURCES *.c USES qm_support)
