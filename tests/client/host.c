/* Statements that act as the processes do in which the driver lives.
 *
 *   exit STATUS, return, abort, kill  end without clean-up; `return` is from main
 *   segv, _exit STATUS, exec PROGRAM  more ways to die
 *   hold-heap                         calls malloc and free for ever
 *   devices                           lists Vulkan's devices, and makes none
 *   label TEXT                        inserts a label in the queue
 *   exit-later signal|thread MS       after that time, a signal handler or a thread calls exit
 *   fork                              a child calls exit at once, and is waited for
 *   chdir DIR
 *   locale NAME
 *   dlopen LIBRARY                    into the global scope
 *   file-limit BYTES                  larger writes fail, as on a full disk
 *   spawn PROGRAM ARGUMENT...         runs it, and waits
 *   status KEY                        prints that line of /proc/self/status
 *   time                              prints CLOCK_MONOTONIC, in nanoseconds
 *   sleep MS
 *   say WORD, pause */
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/thread.h"
#include "tests/client/client.h"

static bool succeeds(pid_t child)
{
    int status = -1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

static bool fork_and_exit(void)
{
    const pid_t child = fork();
    if (child == 0)
        exit(0);
    return succeeds(child);
}

static void exit_on_signal(int signal)
{
    (void)signal;
    exit(0);
}

static void *exit_after(void *microseconds)
{
    usleep((useconds_t)(uintptr_t)microseconds);
    exit(0);
}

static bool exit_later(const char *way, long microseconds)
{
    pthread_t thread;
    if (strcmp(way, "thread") == 0)
        return pthread_create(&thread, NULL, exit_after, (void *)(uintptr_t)microseconds) == 0 &&
               pthread_detach(thread) == 0;
    const struct itimerval once = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    return sigaction(SIGALRM, &(struct sigaction){.sa_handler = exit_on_signal}, NULL) == 0 &&
           setitimer(ITIMER_REAL, &once, NULL) == 0;
}

static bool spawn(char **words)
{
    pid_t child = 0;
    return posix_spawnp(&child, words[0], NULL, NULL, words, environ) == 0 && succeeds(child);
}

static bool print_status(const char *key)
{
    FILE *file = fopen("/proc/self/status", "re");
    for (char line[256]; file && fgets(line, sizeof line, file);)
        if (strncmp(line, key, strlen(key)) == 0)
            fputs(line, stdout);
    return file && fclose(file) == 0;
}

static bool limit_files(rlim_t size)
{
    struct rlimit old;
    return getrlimit(RLIMIT_FSIZE, &old) == 0 &&
           setrlimit(RLIMIT_FSIZE, &(struct rlimit){size, old.rlim_max}) == 0;
}

static void hold_heap(void)
{
    for (void *volatile block; (block = malloc(5000));)
        free(block);
}

static bool list_devices(void)
{
    VkInstance instance = VK_NULL_HANDLE;
    const VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    const bool listed = vkCreateInstance(&info, NULL, &instance) == VK_SUCCESS &&
                        vkEnumeratePhysicalDevices(instance, &(uint32_t){0}, NULL) == VK_SUCCESS;
    vkDestroyInstance(instance, NULL);
    return listed;
}

static void insert_label(const char *text)
{
    const VkDebugUtilsLabelEXT label = {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, NULL, text};
    ((PFN_vkQueueInsertDebugUtilsLabelEXT)vkGetInstanceProcAddr(
        gpu.instance, "vkQueueInsertDebugUtilsLabelEXT"))(gpu.queue, &label);
}

/* Not through stdio, whose buffer a signal handler's exit may write twice. */
static bool say(const char *word)
{
    char line[4096];
    const int length = snprintf(line, sizeof line, "%s\n", word);
    return write(STDOUT_FILENO, line, (size_t)length) == length;
}

bool host_statement(char **words)
{
    const char *verb = words[0];
    const char *argument = words[1] ? words[1] : "";
    bool done = true;
    if (strcmp(verb, "exit") == 0)
        exit((int)number(words[1]));
    else if (strcmp(verb, "abort") == 0)
        abort();
    else if (strcmp(verb, "kill") == 0)
        raise(SIGKILL);
    else if (strcmp(verb, "segv") == 0)
        done = signal(SIGSEGV, SIG_DFL) != SIG_ERR && raise(SIGSEGV) == 0;
    else if (strcmp(verb, "_exit") == 0)
        _exit((int)number(words[1]));
    else if (strcmp(verb, "exec") == 0)
        done = execvp(argument, words + 1) == 0;
    else if (strcmp(verb, "hold-heap") == 0)
        hold_heap();
    else if (strcmp(verb, "devices") == 0)
        done = list_devices();
    else if (strcmp(verb, "label") == 0)
        insert_label(argument);
    else if (strcmp(verb, "exit-later") == 0)
        done = exit_later(argument, (long)(number(words[2]) * 1000));
    else if (strcmp(verb, "fork") == 0)
        done = fork_and_exit();
    else if (strcmp(verb, "chdir") == 0)
        done = chdir(argument) == 0;
    else if (strcmp(verb, "locale") == 0)
        done = setlocale(LC_ALL, argument);
    else if (strcmp(verb, "dlopen") == 0)
        done = dlopen(argument, RTLD_NOW | RTLD_GLOBAL);
    else if (strcmp(verb, "file-limit") == 0)
        done = limit_files((rlim_t)number(words[1]));
    else if (strcmp(verb, "spawn") == 0)
        done = words[1] && spawn(words + 1);
    else if (strcmp(verb, "status") == 0)
        done = print_status(argument);
    else if (strcmp(verb, "time") == 0)
        printf("%llu\n", (unsigned long long)clock_now());
    else if (strcmp(verb, "sleep") == 0)
        usleep((useconds_t)(number(words[1]) * 1000));
    else if (strcmp(verb, "say") == 0)
        (void)say(argument); /* the stream may be closed */
    else if (strcmp(verb, "pause") == 0)
        pause();
    else
        return false;
    if (!done)
        FAIL("%s %s failed", verb, argument);
    return true;
}
