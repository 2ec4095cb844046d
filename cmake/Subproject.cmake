# What add_subdirectory and FetchContent run. hdrsink is built as a project of its own, within the
# parent's build folder. So it adds no option, cache entry or install rule to the parent, and takes
# none of its flags: -ffast-math would change the pixels, and a sanitizer would stop the driver from
# loading into other programs. HDRSINK_CMAKE_ARGS is a list of further arguments for that project.
set(tree "${CMAKE_CURRENT_BINARY_DIR}/tree")
set(isolated "${CMAKE_COMMAND}" -E env
    --unset=CFLAGS --unset=CPPFLAGS --unset=LDFLAGS --unset=MAKEFLAGS --unset=MAKELEVEL)

string(REPLACE " Multi-Config" "" generator "${CMAKE_GENERATOR}")
set(arguments -G "${generator}" -DBUILD_TESTING=OFF -DCMAKE_BUILD_TYPE=Release
    -DCMAKE_INSTALL_LIBDIR=lib)
foreach(name CMAKE_MAKE_PROGRAM CMAKE_C_COMPILER_LAUNCHER CMAKE_PREFIX_PATH)
    if(${name})
        string(REPLACE ";" "\\;" value "${${name}}")
        list(APPEND arguments "-D${name}=${value}")
    endif()
endforeach()

execute_process(
    COMMAND ${isolated} "${CMAKE_COMMAND}" -S "${CMAKE_CURRENT_SOURCE_DIR}" -B "${tree}"
        ${arguments} ${HDRSINK_CMAKE_ARGS}
    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE errors)
if(failed)
    # Its message becomes ours, without a second frame around it.
    string(REGEX REPLACE "CMake Error at [^\n]*\\(message\\):\n|Call Stack [^\n]*(\n  [^\n]*)*" ""
        errors "${errors}")
    string(REGEX REPLACE "\n\n+" "\n" errors "${errors}")
    message(FATAL_ERROR "${errors}")
endif()

set(jobs "$ENV{CMAKE_BUILD_PARALLEL_LEVEL}")
if(NOT jobs)
    execute_process(COMMAND nproc OUTPUT_VARIABLE jobs OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
add_custom_target(hdrsink-build ALL VERBATIM COMMENT "Building hdrsink"
    COMMAND ${isolated} "${CMAKE_COMMAND}" --build "${tree}" --parallel ${jobs})

include("${tree}/lib/cmake/hdrsink/hdrsinkConfig.cmake")
set_target_properties(hdrsink::hdrsink PROPERTIES IMPORTED_GLOBAL TRUE)
add_dependencies(hdrsink::hdrsink hdrsink-build)
