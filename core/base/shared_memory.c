#include "core/base/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"

static bool map(struct shared_memory *memory, int descriptor, size_t size, int access, bool suits)
{
    void *data = suits ? mmap(NULL, size, access, MAP_SHARED, descriptor, 0) : MAP_FAILED;
    if (data != MAP_FAILED) {
        *memory = (struct shared_memory){data, size, descriptor};
        return true;
    }
    *memory = (struct shared_memory){0};
    if (descriptor >= 0)
        close(descriptor);
    return false;
}

bool shared_memory_create(struct shared_memory *memory, size_t size)
{
    /* It counts as a file, and passing the limit on those would end the process. */
    struct rlimit limit;
    const bool is_allowed = getrlimit(RLIMIT_FSIZE, &limit) == 0 && size <= limit.rlim_cur;
    const int descriptor =
        is_allowed ? file_above_streams(memfd_create("hdrsink", MFD_CLOEXEC | MFD_ALLOW_SEALING))
                   : -1;
    return map(memory, descriptor, size, PROT_READ | PROT_WRITE,
               descriptor >= 0 && ftruncate(descriptor, (off_t)size) == 0 &&
                   fcntl(descriptor, F_ADD_SEALS, F_SEAL_SHRINK) == 0);
}

bool shared_memory_adopt(struct shared_memory *memory, int descriptor, size_t size)
{
    struct stat status;
    const int seals = fcntl(descriptor, F_GET_SEALS);
    return map(memory, descriptor, size, PROT_READ,
               seals >= 0 && (seals & F_SEAL_SHRINK) && fstat(descriptor, &status) == 0 &&
                   (uint64_t)status.st_size >= size);
}

void shared_memory_finish(struct shared_memory *memory)
{
    if (memory->data) {
        munmap(memory->data, memory->size);
        close(memory->descriptor);
    }
    *memory = (struct shared_memory){0};
}
