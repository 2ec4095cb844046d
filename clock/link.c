#include "clock/link.h"

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

static _Thread_local bool has_presented; /* since it last began a frame */

static bool holds(void)
{
    return process_board() && process_may_post();
}

/* Where another thread presents, two frames could begin at one moment, and Dear ImGui for one
 * aborts on a frame that took no time. */
static void begin_frame(void)
{
    if (holds() && !has_presented)
        wait_through(process_now() + MICROSECOND, SEAT_LEADING);
    has_presented = false;
}

static void await_frame(void)
{
    if (!holds())
        return;
    has_presented = true;
    wait_set_leading(true);
    wait_through(process_board()->next_frame, SEAT_PRESENTING);
}

static void hold_still(bool is_held)
{
    if (process_board())
        wait_hold_still(is_held && holds());
}

EXPORTED const struct clock_link hdrsink_clock_link_1 = {
    holds, process_keep_real, begin_frame, await_frame, hold_still, process_now};
