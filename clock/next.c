#include "clock/next.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

static struct next functions;
static atomic_bool is_complete;

static bool share_library(const void *a, const void *b)
{
    Dl_info of_a;
    Dl_info of_b;
    return dladdr(a, &of_a) && dladdr(b, &of_b) && of_a.dli_fbase == of_b.dli_fbase;
}

/* Before 2.36, glibc's dlsym gives the oldest version, which has another pthread_cond_t. But dlvsym
 * passes over libraries that have no versions, such as a sanitizer's. */
static void find(void *member, const char *name)
{
    void *symbol = dlsym(RTLD_NEXT, name);
    void *newer =
        strcmp(name, "pthread_cond_wait") == 0 || strcmp(name, "pthread_cond_timedwait") == 0
            ? dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2")
            : NULL;
    if (newer && share_library(symbol, newer))
        symbol = newer;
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
