pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_program(HDRSINK_PYTHON python3 HINTS /usr/bin REQUIRED
    DOC "A Python that has pytest, NumPy and PyPNG")

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

# add_suite_test(LABEL NAME COMMAND...) adds the test LABEL.NAME.
function(add_suite_test label name)
    add_test(NAME ${label}.${name} COMMAND ${ARGN})
    set(suppressions "${PROJECT_SOURCE_DIR}/tests/support")
    set(environment
        "HDRSINKTEST_BUILD=${PROJECT_BINARY_DIR}"
        "HDRSINKTEST_MANIFEST=${PROJECT_BINARY_DIR}/${HDRSINK_MANIFEST}"
        "HDRSINKTEST_SANITIZE=${HDRSINK_SANITIZE}"
        "LSAN_OPTIONS=print_suppressions=0:suppressions='${suppressions}/leaks.supp'"
        "TSAN_OPTIONS=halt_on_error=1:suppressions='${suppressions}/races.supp'"
        PYTHONDONTWRITEBYTECODE=1)
    set_tests_properties(${label}.${name} PROPERTIES
        LABELS ${label} TIMEOUT 900 SKIP_RETURN_CODE 77 ENVIRONMENT "${environment}")
endfunction()

# Sets `names` to the stems of the files that match FOLDER/PREFIX*SUFFIX.
function(list_stems folder prefix suffix)
    file(GLOB paths CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/${prefix}*${suffix}")
    list(TRANSFORM paths REPLACE "^.*/${prefix}([^/]*)${suffix}$" "\\1")
    set(names ${paths} PARENT_SCOPE)
endfunction()

add_executable(client client/client.c client/gpu.c client/host.c client/paint.c)
target_link_libraries(client PRIVATE hdrsink_core PkgConfig::VULKAN)

add_executable(bench_probe bench/probe.c)
target_link_libraries(bench_probe PRIVATE
    hdrsink_encoders PkgConfig::AVIF PkgConfig::ISAL PkgConfig::PNG)

list_stems(unit "" _test.c)
foreach(name IN LISTS names)
    add_executable(unit_${name} unit/${name}_test.c)
    target_link_libraries(unit_${name} PRIVATE hdrsink_tools PkgConfig::CMOCKA PkgConfig::ZLIB)
    add_suite_test(unit ${name} unit_${name})
endforeach()

# Each target is a seeded property test, and with -fsanitize=fuzzer-no-link also a libFuzzer one.
list_stems(fuzz "" _fuzz.c)
foreach(name IN LISTS names)
    add_executable(property_${name} fuzz/${name}_fuzz.c fuzz/seeded_main.c)
    target_link_libraries(property_${name} PRIVATE hdrsink_tools PkgConfig::ZLIB PkgConfig::AVIF)
    add_suite_test(property ${name} property_${name})
    if(HDRSINK_SANITIZE MATCHES fuzzer-no-link)
        add_executable(fuzz_${name} fuzz/${name}_fuzz.c)
        target_link_libraries(fuzz_${name} PRIVATE hdrsink_tools PkgConfig::ZLIB PkgConfig::AVIF)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    endif()
endforeach()

list_stems(e2e test_ .py)
foreach(name IN LISTS names)
    add_suite_test(e2e ${name} "${HDRSINK_PYTHON}" -m pytest -q -rs -p no:cacheprovider
        "--basetemp=${CMAKE_CURRENT_BINARY_DIR}/scratch-${name}"
        "${CMAKE_CURRENT_SOURCE_DIR}/e2e/test_${name}.py")
endforeach()

add_subdirectory(driver)
