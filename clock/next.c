#include "clock/next.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

static struct next functions;
static atomic_bool is_complete;

static void find(void *member, const char *name)
{
    /* Before 2.36, glibc's dlsym gives the oldest version, which has another pthread_cond_t. */
    void *symbol =
        strcmp(name, "pthread_cond_timedwait") == 0 ? dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2") : NULL;
    if (!symbol)
        symbol = dlsym(RTLD_NEXT, name);
    memcpy(member, &symbol, sizeof symbol);
}

#define FIND(name) find(&functions.name, #name);

/* The constructor calls this, so dlsym and its lock are done with before there are threads. */
const struct next *next(void)
{
    if (!atomic_load_explicit(&is_complete, memory_order_acquire)) {
        NEXT_FUNCTIONS(FIND)
        is_complete = true;
    }
    return &functions;
}
