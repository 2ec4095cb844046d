#include "tests/clock/probe.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock/board.h"
#include "clock/link.h"

static int64_t began;
static _Atomic int64_t progress;

int64_t read_clock(clockid_t clock)
{
    struct timespec now;
    CHECK(clock_gettime(clock, &now) == 0);
    return now.tv_sec * 1000 * MS + now.tv_nsec;
}

int64_t elapsed(void)
{
    return read_clock(CLOCK_MONOTONIC) - began;
}

struct timespec spell(int64_t nanoseconds)
{
    return (struct timespec){nanoseconds / (1000 * MS), nanoseconds % (1000 * MS)};
}

static void say(const char *name, int64_t value)
{
    printf("%s %lld\n", name, (long long)value);
    fflush(stdout);
}

/* The probe stands in for the driver. */
static const struct clock_link *driver(void)
{
    const struct clock_link *link = dlsym(RTLD_DEFAULT, CLOCK_LINK_SYMBOL);
    CHECK(link);
    return link;
}

static pthread_t start(void *(*run)(void *))
{
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, run, NULL) == 0);
    return thread;
}

static void work(int64_t span)
{
    const int64_t end = read_clock(CLOCK_THREAD_CPUTIME_ID) + span;
    while (read_clock(CLOCK_THREAD_CPUTIME_ID) < end)
        ;
}

static void readings(void)
{
    struct timeval value;
    struct timespec spec;
    for (int i = 0; i < 10; i++)
        say("first", read_clock(CLOCK_REALTIME));
    work(20 * MS);
    sleep(3600);
    CHECK(gettimeofday(&value, NULL) == 0 && timespec_get(&spec, TIME_UTC) == TIME_UTC);
    say("time", time(NULL) * 1000 * MS);
    say("gettimeofday", value.tv_sec * 1000 * MS + value.tv_usec * 1000);
    say("timespec_get", spec.tv_sec * 1000 * MS + spec.tv_nsec);
    say("realtime", read_clock(CLOCK_REALTIME));
    say("coarse", read_clock(CLOCK_REALTIME_COARSE));
    CHECK(syscall(SYS_clock_gettime, CLOCK_REALTIME, &spec, 0, 0, 0, 0) == 0);
    say("syscall", spec.tv_sec * 1000 * MS + spec.tv_nsec);
    say("monotonic", elapsed());
    say("raw", read_clock(CLOCK_MONOTONIC_RAW) - began);
    say("boottime", read_clock(CLOCK_BOOTTIME) - began);
    say("clock", clock() * (1000 * MS / CLOCKS_PER_SEC));
}

static void timeouts(void)
{
    probe_waits(0);
}

static void answers(void)
{
    probe_waits(250 * MS);
}

static void *tick(void *unused)
{
    for (;; progress++)
        usleep(3000);
    return unused;
}

static void frames(void)
{
    for (int i = 0; i < 6; i++) {
        work(i % 2 ? 30 * MS : 0);
        driver()->await_frame();
        say("frame", elapsed());
        say("progress", progress);
    }
}

static void background(void)
{
    start(tick);
    frames();
}

static void *load(void *unused)
{
    work(150 * MS);
    progress = 1;
    return unused;
}

static void loader(void)
{
    start(load);
    frames();
}

static int events[2];

static void *send_events(void *unused)
{
    for (int i = 0; i < 5; i++) {
        work(10 * MS);
        CHECK(write(events[1], "e", 1) == 1);
    }
    return unused;
}

static void turns(void)
{
    CHECK(pipe(events) == 0);
    for (int timeout = -1; timeout <= 1; timeout++) {
        const pthread_t sender = start(send_events);
        CHECK(poll(&(struct pollfd){events[0], POLLIN, 0}, 1, timeout) == 1);
        say("found", read(events[0], (char[8]){0}, 8));
        pthread_join(sender, NULL);
    }
    say("after", elapsed());
}

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t woken = PTHREAD_COND_INITIALIZER;

/* The probe stands in for the desktop. */
static void announce_event(void)
{
    const char *path = getenv(BOARD_VARIABLE);
    CHECK(path);
    struct board *board =
        mmap(NULL, sizeof *board, PROT_READ | PROT_WRITE, MAP_SHARED, open(path, O_RDWR), 0);
    CHECK(board != MAP_FAILED);
    board->event_until = board->next_frame;
}

static void *take_event(void *is_timed)
{
    const struct timespec deadline = spell(read_clock(CLOCK_REALTIME) + 1000 * MS);
    pthread_mutex_lock(&mutex);
    CHECK((is_timed ? pthread_cond_timedwait(&woken, &mutex, &deadline)
                    : pthread_cond_wait(&woken, &mutex)) == 0);
    say("found", progress++);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

static pthread_t hand_event_over(bool is_timed)
{
    pthread_t taker;
    progress = 0;
    CHECK(pthread_create(&taker, NULL, take_event, is_timed ? &woken : NULL) == 0);
    driver()->await_frame();
    announce_event();
    pthread_cond_signal(&woken);
    return taker;
}

static void handover(void)
{
    for (int is_timed = 0; is_timed <= 1; is_timed++) {
        const pthread_t taker = hand_event_over(is_timed);
        work(30 * MS);
        pthread_mutex_lock(&mutex);
        progress = 7;
        pthread_mutex_unlock(&mutex);
        pthread_join(taker, NULL);
    }
    say("after", elapsed());
}

static void spinning_handover(void)
{
    const pthread_t taker = hand_event_over(false);
    while (progress == 0)
        ;
    pthread_join(taker, NULL);
    say("after", elapsed());
}

static void *tell_date(void *unused)
{
    say("date", time(NULL));
    return unused;
}

/* The probe stands in for the renderer. */
static void renderer(void)
{
    driver()->keep_real(&began, true);
    pthread_join(start(tell_date), NULL);
    tell_date(NULL);
    driver()->keep_real(&began, false);
    tell_date(NULL);
}

static void *never_rest(void *unused)
{
    while (progress == 0)
        ;
    return unused;
}

static void restless(void)
{
    start(never_rest);
    frames();
}

static void spin(void)
{
    int64_t looks = 0;
    while (elapsed() < 50 * MS)
        looks++;
    say("looks", looks);
    say("after", elapsed());
    while (elapsed() < 100 * MS)
        sched_yield();
    say("after", elapsed());
    for (const time_t first = time(NULL); time(NULL) < first + 2;)
        ;
    say("after", elapsed());
}

static void interval(void)
{
    const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    struct itimerspec setting = {spell(10 * MS), spell(10 * MS)};
    uint64_t count = 0;
    CHECK(timerfd_settime(timer, 0, &setting, NULL) == 0 && read(timer, &count, 8) == 8);
    say("count", (int64_t)count);
    usleep(35000);
    CHECK(timerfd_gettime(timer, &setting) == 0 && read(timer, &count, 8) == 8);
    say("count", (int64_t)count);
    say("left", setting.it_value.tv_nsec);
}

static void child(void)
{
    const pid_t forked = fork();
    if (forked == 0) {
        sleep(100);
        say("forked", elapsed());
        execlp("sleep", "sleep", "1000", NULL);
        _exit(1);
    }
    int status = -1;
    CHECK(waitpid(forked, &status, 0) == forked && status == 0);
    say("waited", elapsed());
}

static void count_signal(int number)
{
    (void)number;
    progress++;
}

static void *send_signal(void *unused)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    usleep(400000);
    kill(getpid(), SIGUSR2);
    return unused;
}

static void interrupted(void)
{
    struct timespec rest;
    signal(SIGUSR2, count_signal);
    const pthread_t sender = start(send_signal);
    CHECK(nanosleep(&(struct timespec){1, 0}, &rest) != 0 && errno == EINTR);
    pthread_join(sender, NULL);
    say("rest", rest.tv_nsec);
}

/* As the Go runtime does. */
static void own_sigurg(void)
{
    signal(SIGURG, count_signal);
    sleep(1000);
    say("slept", elapsed());
    say("signals", progress);
}

/* An alarm comes in real time. */
static void tick_until_alarm(void)
{
    sigset_t alarm;
    sigemptyset(&alarm);
    sigaddset(&alarm, SIGALRM);
    pthread_sigmask(SIG_BLOCK, &alarm, NULL);
    start(tick);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 200000}}, NULL);
    CHECK(sigwait(&alarm, &(int){0}) == 0);
}

static void idle(void)
{
    tick_until_alarm();
    say("after", elapsed());
}

static void hold(void)
{
    driver()->hold_still(true);
    tick_until_alarm();
    say("held", elapsed());
    driver()->hold_still(false);
    usleep(10000);
    say("progress", progress);
}

/* It reports only after the run has ended. */
static void outlive(void)
{
    const pid_t keeper = getppid();
    signal(SIGTERM, SIG_IGN);
    kill(keeper, SIGKILL);
    signal(SIGURG, count_signal);
    while (getppid() == keeper)
        usleep(1000);
    const int64_t before = elapsed();
    usleep(50000);
    say("slept", elapsed() - before);
}

int main(int count, char **words)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {
        {"readings", readings},
        {"timeouts", timeouts},
        {"answers", answers},
        {"spin", spin},
        {"background", background},
        {"loader", loader},
        {"restless", restless},
        {"interval", interval},
        {"child", child},
        {"hold", hold},
        {"interrupted", interrupted},
        {"own-sigurg", own_sigurg},
        {"outlive", outlive},
        {"turns", turns},
        {"handover", handover},
        {"spinning-handover", spinning_handover},
        {"renderer", renderer},
        {"idle", idle},
    };
    /* The first readings are early. */
    for (int i = 0; i < 10; i++)
        began = read_clock(CLOCK_MONOTONIC);
    for (size_t i = 0; count == 2 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(words[1], cases[i].name) == 0) {
            cases[i].run();
            puts("done");
            return 0;
        }
    }
    return 2;
}
