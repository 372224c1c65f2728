autocmd BufRead,BufNewFile *.qm setfiletype qm
