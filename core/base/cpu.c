#include "core/base/cpu.h"

#ifdef __x86_64__

#include <pthread.h>
#include <sys/platform/x86.h>

static enum cpu_level highest;

static void ask_cpu(void)
{
    if (!CPU_FEATURE_ACTIVE(AVX2) || !CPU_FEATURE_ACTIVE(BMI2) || !CPU_FEATURE_ACTIVE(F16C))
        return;
    const bool has_avx512 =
        CPU_FEATURE_ACTIVE(AVX512F) && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
        __builtin_cpu_supports("avx512vnni") && __builtin_cpu_supports("gfni");
    highest = has_avx512 ? CPU_AVX512 : CPU_AVX2;
}

enum cpu_level cpu_level(bool vector)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, ask_cpu);
    return vector ? highest : CPU_PLAIN;
}

#else

enum cpu_level cpu_level(bool vector)
{
    (void)vector;
    return CPU_PLAIN;
}

#endif

bool cpu_has_avx2(void)
{
    return cpu_level(true) >= CPU_AVX2;
}
