// Prints the nanoseconds that each way of C++ to wait for an hour takes on the steady clock.
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <future>
#include <mutex>
#include <thread>

using namespace std::chrono;

template <typename Wait> static void measure(const char *name, Wait wait)
{
    const auto start = steady_clock::now();
    wait();
    std::printf("%s %lld\n", name, (long long)nanoseconds(steady_clock::now() - start).count());
}

int main()
{
    std::mutex mutex;
    std::unique_lock<std::mutex> lock(mutex);
    std::condition_variable condition;
    std::promise<void> promise;
    const hours hour(1);
    const auto never = [] { return false; };
    std::printf("date %lld\n", (long long)system_clock::to_time_t(system_clock::now()));
    std::this_thread::sleep_for(hour); // past the first readings, which are early
    measure("sleep_for", [&] { std::this_thread::sleep_for(hour); });
    measure("sleep_until", [&] { std::this_thread::sleep_until(steady_clock::now() + hour); });
    measure("wait_for", [&] { condition.wait_for(lock, hour, never); });
    measure("wait_until", [&] { condition.wait_until(lock, system_clock::now() + hour, never); });
    measure("future", [&] { promise.get_future().wait_for(hour); });
    std::puts("done");
}
