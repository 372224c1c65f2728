#include "runtime/mpi/world.h"

#include "support/bytes.h"
#include "support/clock.h"

#include <math.h>
#include <mpi.h>
#include <sched.h>
#include <stdlib.h>

/* MPI's own waits spin, which starves any rank or thread that shares the core. This polls for a
 * moment, then sleeps for a share of the time waited so far, so it wakes little too late. */
static void await(MPI_Request *request) {
  const double POLLING = 100e-6, SLEEPING_SHARE = 1.0 / 16, LONGEST_SLEEP = 2e-3;
  const double start = clock_seconds();
  for (;;) {
    int done;
    MPI_Test(request, &done, MPI_STATUS_IGNORE);
    if (done) return;
    const double waited = clock_seconds() - start;
    const double sleep = fmin(waited * SLEEPING_SHARE, LONGEST_SLEEP);
    if (waited < POLLING)
      sched_yield();
    else
      nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * sleep)}, NULL);
  }
}

static void exchange(const Team *team, const Text *mine, Text *all) {
  const size_t size = (size_t)team->size;
  const MPI_Count length = (MPI_Count)mine->length;
  MPI_Count *const lengths = MEMORY_NEW(MPI_Count, size);
  MPI_Request request;
  MPI_Iallgather_c(&length, 1, MPI_COUNT, lengths, 1, MPI_COUNT, MPI_COMM_WORLD, &request);
  await(&request);

  MPI_Aint *const offsets = MEMORY_NEW(MPI_Aint, size + 1);
  for (size_t rank = 0; rank < size; rank++) offsets[rank + 1] = offsets[rank] + lengths[rank];
  char *const bytes = MEMORY_NEW(char, (size_t)offsets[size] + 1);
  MPI_Iallgatherv_c(text_string(mine), length, MPI_BYTE, bytes, lengths, offsets, MPI_BYTE,
                    MPI_COMM_WORLD, &request);
  await(&request);
  for (size_t rank = 0; rank < size; rank++)
    text_add_bytes(&all[rank], bytes + offsets[rank], (size_t)lengths[rank]);
  free(bytes);
  free(offsets);
  free(lengths);
}

Team world_join(int *argc, char ***argv) {
  int provided;
  MPI_Init_thread(argc, argv, MPI_THREAD_SERIALIZED, &provided);
  Team team = {.exchange = exchange};
  MPI_Comm_rank(MPI_COMM_WORLD, &team.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &team.size);
  return team;
}

void world_leave(void) {
  MPI_Request request;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  await(&request);
  MPI_Finalize();
}

typedef struct {
  char host[MPI_MAX_PROCESSOR_NAME];
  cpu_set_t cores;
} Place;

/* A launcher may have given each rank cores of its own, or left them all to share. */
int world_share_of_cores(const Team *team) {
  Place here = {0};
  MPI_Get_processor_name(here.host, &(int){0});
  sched_getaffinity(0, sizeof here.cores, &here.cores);
  Text mine = {0};
  BYTES_PUT(&mine, here);
  Text *const all = MEMORY_NEW(Text, (size_t)team->size);
  exchange(team, &mine, all);
  int sharers = 1;
  for (int rank = 0; rank < team->size; rank++) {
    Place other;
    BYTES_GET(&(ByteReader){all[rank].data}, other);
    CPU_AND(&other.cores, &other.cores, &here.cores);
    sharers +=
        rank != team->rank && strcmp(other.host, here.host) == 0 && CPU_COUNT(&other.cores) > 0;
    text_free(&all[rank]);
  }
  free(all);
  text_free(&mine);
  const int share = CPU_COUNT(&here.cores) / sharers;
  return share > 1 ? share : 1;
}
