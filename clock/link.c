#include "clock/link.h"

#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

static bool holds(void)
{
    return process_board() && process_may_post();
}

static void await_frame(void)
{
    if (!holds())
        return;
    wait_set_leading(true);
    wait_through(process_board()->next_frame, SEAT_PRESENTING);
}

static void hold_still(bool is_held)
{
    if (process_board())
        wait_hold_still(is_held && holds());
}

EXPORTED const struct clock_link hdrsink_clock_link_1 = {holds, process_keep_real, await_frame,
                                                         hold_still, process_now};
