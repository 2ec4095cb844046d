# Labels a test, and has a parent build hdrsink even where its folder is EXCLUDE_FROM_ALL.
function(_hdrsink_enlist name)
    set_property(TEST "${name}" APPEND PROPERTY LABELS hdrsink ${ARGN})
    if(TARGET hdrsink-build)
        set_target_properties(hdrsink-build PROPERTIES EXCLUDE_FROM_ALL FALSE)
    endif()
endfunction()

# The shell command that writes the goldens of one test again.
function(_hdrsink_accept_command name result)
    string(REGEX REPLACE "[][^$.*+?|()\\]" "\\\\\\0" pattern "${name}")
    string(REPLACE "'" "'\\''" pattern "${pattern}")
    string(REPLACE "'" "'\\''" folder "${CMAKE_CURRENT_BINARY_DIR}")
    set(command "HDRSINK_UPDATE=1 ctest --test-dir '${folder}' -R '^${pattern}$'")
    get_property(has_configurations GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
    if(has_configurations)
        string(APPEND command " -C $<CONFIG>")
    endif()
    set(${result} "${command}" PARENT_SCOPE)
endfunction()

# Has the target hdrsink-update-goldens build the program, if that is a target, and run the test.
function(_hdrsink_enlist_golden name program)
    _hdrsink_enlist("${name}" hdrsink-golden)
    if(NOT TARGET hdrsink-update-goldens)
        add_custom_target(hdrsink-update-goldens VERBATIM USES_TERMINAL
            WORKING_DIRECTORY "${CMAKE_BINARY_DIR}"
            COMMAND "${CMAKE_COMMAND}" -E env HDRSINK_UPDATE=1 "${CMAKE_CTEST_COMMAND}"
                --build-config "$<IF:$<BOOL:$<CONFIG>>,$<CONFIG>,None>"
                --label-regex "^hdrsink-golden$" --no-tests=error --output-on-failure)
        add_dependencies(hdrsink-update-goldens hdrsink::hdrsink)
    endif()
    if(TARGET "${program}")
        add_dependencies(hdrsink-update-goldens "${program}")
    endif()
endfunction()

# Reads the calling function's arguments, whose keywords are the usual ones and `own_keywords`.
macro(_hdrsink_read_arguments own_keywords)
    # Words are gathered as code that names them: a list would split them at semicolons.
    set(keyword "")
    set(options "")
    set(command "")
    set(previous "")
    set(program "")
    set(limit "")
    set(given_NAME "")
    set(given_GOLDEN "")
    set(given_WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
    set(index 0)
    while(index LESS ARGC)
        set(word "${ARGV${index}}")
        set(reference "\"\${word${index}}\"")
        # In `COMMAND app --backend WAYLAND` the last word is the application's.
        set(is_value FALSE)
        if(keyword STREQUAL "COMMAND" AND previous MATCHES "^-[^=]*$")
            set(is_value TRUE)
        endif()
        if(word MATCHES "^(NAME|WORKING_DIRECTORY|SETTINGS|COMMAND|${own_keywords})$")
            set(keyword "${word}")
        elseif(word STREQUAL "XVFB")
            string(APPEND options " --xvfb")
        elseif(word STREQUAL "WAYLAND" AND NOT is_value)
            string(APPEND options " --wayland")
        elseif(word MATCHES "^(TIMEOUT|IDLE)$" AND NOT is_value)
            string(TOLOWER "${word}" limit)
        elseif(NOT limit STREQUAL "")
            string(APPEND options " --${limit} ${reference}")
            set(limit "")
        elseif(keyword MATCHES "^(NAME|GOLDEN|WORKING_DIRECTORY)$")
            set(given_${keyword} "${word}")
            set(keyword "")
        elseif(keyword STREQUAL "SETTINGS")
            if(word MATCHES "^[A-Za-z][A-Za-z_-]*=")
                string(PREPEND word "--")
            elseif(NOT word MATCHES "^(-|[$]<)" AND NOT previous MATCHES "^-[^=]*$")
                message(FATAL_ERROR
                    "${CMAKE_CURRENT_FUNCTION}: SETTINGS takes name=value, not \"${word}\"")
            endif()
            string(APPEND options " ${reference}")
        elseif(keyword MATCHES "^(CHECK|COMPARE)$")
            string(TOLOWER "${keyword}" step)
            string(APPEND options " --${step}-word ${reference}")
        elseif(keyword STREQUAL "OPTIONS")
            string(APPEND options " ${reference}")
        elseif(keyword STREQUAL "COMMAND")
            if(command STREQUAL "" AND TARGET "${word}")
                set(program "${word}")
                set(word "$<TARGET_FILE:${word}>")
            endif()
            string(APPEND command " ${reference}")
        else()
            message(FATAL_ERROR "${CMAKE_CURRENT_FUNCTION}: unexpected argument \"${word}\"")
        endif()
        set(word${index} "${word}")
        set(previous "${word}")
        math(EXPR index "${index} + 1")
    endwhile()
    if(NOT limit STREQUAL "")
        message(FATAL_ERROR "${CMAKE_CURRENT_FUNCTION}: ${word} needs a number of seconds")
    endif()

    string(REGEX REPLACE "^[.]|[^A-Za-z0-9_.-]" "_" folder "${given_NAME}")
    if(NOT folder STREQUAL given_NAME)
        string(SHA1 hash "${given_NAME}")
        string(SUBSTRING "${hash}" 0 8 hash)
        string(APPEND folder "-${hash}")
    endif()
    set(folder "${CMAKE_CURRENT_BINARY_DIR}/hdrsink/${folder}")
endmacro()

# hdrsink_add_test(NAME name GOLDEN dir [XVFB | WAYLAND] [TIMEOUT seconds] [IDLE seconds]
#                  [WORKING_DIRECTORY dir] [SETTINGS name=value...] [CHECK option...]
#                  [COMPARE option...] COMMAND app [argument...])
#
# Adds one CTest test that runs `hdrsink test`. GOLDEN is relative to the current source folder,
# and `app` may be a target. The capture and the report go to hdrsink/<name>/ in the current build
# folder, so tests can run side by side. With HDRSINK_UPDATE=1 the test writes its goldens.
function(hdrsink_add_test)
    _hdrsink_read_arguments("GOLDEN|CHECK|COMPARE")
    if(given_NAME STREQUAL "" OR given_GOLDEN STREQUAL "" OR command STREQUAL "")
        message(FATAL_ERROR "hdrsink_add_test needs NAME, GOLDEN and COMMAND")
    endif()
    get_filename_component(golden "${given_GOLDEN}" ABSOLUTE)
    _hdrsink_accept_command("${given_NAME}" accept)
    cmake_language(EVAL CODE "
        add_test(NAME \"\${given_NAME}\" WORKING_DIRECTORY \"\${given_WORKING_DIRECTORY}\"
            COMMAND hdrsink::hdrsink test --golden \"\${golden}\" --accept-with \"\${accept}\"
            --output \"\${folder}/capture\" --report \"\${folder}/report\" ${options} -- ${command})")
    _hdrsink_enlist_golden("${given_NAME}" "${program}")
endfunction()

# hdrsink_add_audit(NAME name [XVFB | WAYLAND] [TIMEOUT seconds] [IDLE seconds]
#                   [WORKING_DIRECTORY dir] [SETTINGS name=value...] [OPTIONS option...]
#                   COMMAND app [argument...])
#
# The same for `hdrsink audit`, which needs no golden. OPTIONS are its own, such as --strict.
function(hdrsink_add_audit)
    _hdrsink_read_arguments("OPTIONS")
    if(given_NAME STREQUAL "" OR command STREQUAL "")
        message(FATAL_ERROR "hdrsink_add_audit needs NAME and COMMAND")
    endif()
    cmake_language(EVAL CODE "
        add_test(NAME \"\${given_NAME}\" WORKING_DIRECTORY \"\${given_WORKING_DIRECTORY}\"
            COMMAND hdrsink::hdrsink audit --output \"\${folder}/capture\"
            --report \"\${folder}/report\" ${options} -- ${command})")
    _hdrsink_enlist("${given_NAME}")
endfunction()
