#include "wsi/base/clock_link.h"

#include <dlfcn.h>
#include <stddef.h>

#include "clock/link.h"
#include "core/base/thread.h"

static const struct clock_link *library;

__attribute__((constructor)) static void attach(void)
{
    library = dlsym(RTLD_DEFAULT, CLOCK_LINK_SYMBOL);
    if (library)
        library->keep_real(&library, true);
    else
        (void)dlerror();
}

/* The lowest priority runs last: after the captures are flushed, which takes timed waits. */
__attribute__((destructor(101))) static void detach(void)
{
    if (library)
        library->keep_real(&library, false);
}

bool clock_link_holds(void)
{
    return library && library->holds();
}

void clock_link_keep_real(const void *address)
{
    if (library)
        library->keep_real(address, true);
}

void clock_link_begin_frame(void)
{
    if (library)
        library->begin_frame();
}

void clock_link_await_frame(void)
{
    if (library)
        library->await_frame();
}

void clock_link_hold_still(bool is_held)
{
    if (library)
        library->hold_still(is_held);
}

uint64_t clock_link_now(void)
{
    return clock_link_holds() ? library->now() : clock_now();
}
