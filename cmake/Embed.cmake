# hdrsink_embed_text(TARGET SYMBOL FILE...) gives a target `const char SYMBOL[]`: the files, joined,
# as one string. The build runs this same file as a script whenever one of them changes.
if(CMAKE_SCRIPT_MODE_FILE)
    foreach(file IN LISTS FILES)
        file(READ "${file}" digits HEX)
        string(REGEX REPLACE "(..)" "'\\\\x\\1',\n" characters "${digits}")
        string(APPEND text "${characters}")
    endforeach()
    file(WRITE "${OUTPUT}" "const char ${SYMBOL}[] = {\n${text}0};\n")
    return()
endif()

function(hdrsink_embed_text target symbol)
    set(output "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
    add_custom_command(OUTPUT "${output}"
        COMMAND "${CMAKE_COMMAND}" "-DSYMBOL=${symbol}" "-DOUTPUT=${output}" "-DFILES=${ARGN}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
        DEPENDS ${ARGN} "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
        VERBATIM)
    target_sources(${target} PRIVATE "${output}")
endfunction()
