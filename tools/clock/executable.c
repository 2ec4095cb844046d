#include "tools/clock/executable.h"

#include <fcntl.h>
#include <link.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool has_interpreter(int file, const ElfW(Ehdr) * header)
{
    for (size_t i = 0; i < header->e_phnum; i++) {
        ElfW(Phdr) segment;
        const off_t at = (off_t)((header->e_phoff + i * sizeof segment) & INT32_MAX);
        if (pread(file, &segment, sizeof segment, at) != sizeof segment ||
            segment.p_type == PT_INTERP)
            return true;
    }
    return false;
}

static const char *look_at(int file)
{
    struct stat status;
    ElfW(Ehdr) header;
    if (fstat(file, &status) != 0 || pread(file, &header, sizeof header, 0) != sizeof header ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return NULL;
    if (header.e_ident[EI_CLASS] != (sizeof(void *) == 8 ? ELFCLASS64 : ELFCLASS32))
        return "is built for another word size than hdrsink";
    if ((status.st_mode & S_ISUID && status.st_uid != getuid()) ||
        (status.st_mode & S_ISGID && status.st_gid != getgid()))
        return "runs as another user or group, and ignores LD_PRELOAD";
    return has_interpreter(file, &header) ? NULL : "is linked statically";
}

const char *executable_obstacle(const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return NULL;
    const char *obstacle = look_at(file);
    close(file);
    return obstacle;
}
