find_program(HDRSINK_PYTHON python3 HINTS /usr/bin REQUIRED
    DOC "A Python that has pytest, NumPy and PyPNG")

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

# add_suite_test(LABEL NAME COMMAND...) adds a test. The label is its kind.
function(add_suite_test label name)
    add_test(NAME ${name} COMMAND ${ARGN})
    set(suppressions "${PROJECT_SOURCE_DIR}/tests/support")
    set(environment
        "HDRSINKTEST_BUILD=${PROJECT_BINARY_DIR}"
        "HDRSINKTEST_MANIFEST=${PROJECT_BINARY_DIR}/${HDRSINK_MANIFEST}"
        "HDRSINKTEST_SANITIZE=${HDRSINK_SANITIZE}"
        "LSAN_OPTIONS=print_suppressions=0:suppressions='${suppressions}/leaks.supp'"
        "TSAN_OPTIONS=halt_on_error=1:suppressions='${suppressions}/races.supp'"
        PYTHONDONTWRITEBYTECODE=1)
    set_tests_properties(${name} PROPERTIES
        LABELS ${label} TIMEOUT 900 SKIP_RETURN_CODE 77 ENVIRONMENT "${environment}")
endfunction()

# Tests lie in the folder of what they test, and are named after their path:
# tools/compare/test_folders.py is tools.compare.folders.
function(name_test path)
    string(REGEX REPLACE "(/)test_([^/]*)\\.py$" "\\1\\2" name "${path}")
    string(REGEX REPLACE "(_test)?\\.c$" "" name "${name}")
    string(REPLACE "/" "." name "${name}")
    set(name "${name}" PARENT_SCOPE)
endfunction()

function(find_tests pattern)
    file(GLOB_RECURSE paths CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "${pattern}")
    # These have commands of their own in tools/dev.
    list(FILTER paths EXCLUDE REGEX "^(aarch64|apps|bench|released)/")
    set(paths ${paths} PARENT_SCOPE)
endfunction()

pkg_check_modules(WAYLAND REQUIRED IMPORTED_TARGET wayland-client)
file(GLOB sources CONFIGURE_DEPENDS client/*.c)
add_executable(client ${sources} ../tools/desktop/wayland/color_protocol.c
    $<TARGET_OBJECTS:hdrsink_wayland_protocols>)
target_link_libraries(client PRIVATE hdrsink_core PkgConfig::VULKAN PkgConfig::WAYLAND PkgConfig::X11)

add_executable(clock_probe clock/probe.c clock/probe_waits.c)
target_link_libraries(clock_probe PRIVATE ${CMAKE_DL_LIBS} Threads::Threads)

add_executable(bench_probe bench/probe.c)
target_link_libraries(bench_probe PRIVATE
    hdrsink_core PkgConfig::AVIF PkgConfig::PNG)

add_executable(audit_proof tools/audit/program.c tools/audit/proof.c tools/audit/scenes.c)
target_link_libraries(audit_proof PRIVATE hdrsink_tools)
add_suite_test(unit tools.audit.proof audit_proof quick)

add_subdirectory(support/driver)

# Those of wsi/ and icd/ go through the loader, once on each renderer.
find_tests(*_test.c)
foreach(path IN LISTS paths)
    name_test(${path})
    add_executable(${name} ${path})
    if(path MATCHES "^(icd|wsi)/")
        target_link_libraries(${name} PRIVATE driver_fixture)
        foreach(renderer lavapipe swiftshader strict)
            add_suite_test(driver ${name}.${renderer} ${name} ${renderer})
        endforeach()
    else()
        target_link_libraries(${name} PRIVATE hdrsink_tools PkgConfig::CMOCKA PkgConfig::ZLIB)
        add_suite_test(unit ${name} ${name})
    endif()
endforeach()

# Valgrind cannot run beside a sanitizer.
find_program(HDRSINK_VALGRIND valgrind)
if(NOT HDRSINK_SANITIZE AND (HDRSINK_VALGRIND OR DEFINED ENV{CI}))
    add_suite_test(driver wsi.base.chain.valgrind valgrind -q --error-exitcode=1
        "--suppressions=${PROJECT_SOURCE_DIR}/tests/support/valgrind.supp"
        "$<TARGET_FILE:wsi.base.chain>" lavapipe "*on_the_heap*")
endif()

# Each target is a seeded property test, and with -fsanitize=fuzzer-no-link also a libFuzzer one.
find_tests(*_fuzz.c)
foreach(path IN LISTS paths)
    name_test(${path})
    add_executable(${name} ${path} support/seeded_main.c)
    target_link_libraries(${name} PRIVATE hdrsink_tools PkgConfig::ZLIB PkgConfig::AVIF)
    add_suite_test(property ${name} ${name})
    if(HDRSINK_SANITIZE MATCHES fuzzer-no-link)
        add_executable(fuzz_${name} ${path})
        target_link_libraries(fuzz_${name} PRIVATE hdrsink_tools PkgConfig::ZLIB PkgConfig::AVIF)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    endif()
endforeach()

find_tests(test_*.py)
foreach(path IN LISTS paths)
    name_test(${path})
    add_suite_test(e2e ${name} "${HDRSINK_PYTHON}" -m pytest -q -rs
        "--basetemp=${CMAKE_CURRENT_BINARY_DIR}/scratch-${name}"
        "${CMAKE_CURRENT_SOURCE_DIR}/${path}")
endforeach()
