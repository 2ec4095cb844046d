#include "core/base/cpu.h"

#ifdef __x86_64__

#include <cpuid.h>
#include <pthread.h>
#include <stdint.h>

static bool has_avx2;

/* Only once, since a virtual machine traps the instruction. */
static void ask_cpu(void)
{
    uint32_t registers[4] = {0};
    __get_cpuid(1, &registers[0], &registers[1], &registers[2], &registers[3]);
    has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
               (registers[2] & bit_F16C);
}

bool cpu_has_avx2(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, ask_cpu);
    return has_avx2;
}

#else

bool cpu_has_avx2(void)
{
    return false;
}

#endif
