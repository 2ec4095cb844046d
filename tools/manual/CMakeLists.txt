add_executable(hdrsink-manual completion.c main.c page.c)
target_compile_options(hdrsink-manual PRIVATE ${HDRSINK_STRICT_WARNINGS})
target_link_libraries(hdrsink-manual PRIVATE hdrsink_tools)

set(page_dir "${CMAKE_INSTALL_MANDIR}/man1")
set(completion_dir "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
set(page "${PROJECT_BINARY_DIR}/${page_dir}/hdrsink.1")
set(completion "${PROJECT_BINARY_DIR}/${completion_dir}/hdrsink")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${page_dir}" "${PROJECT_BINARY_DIR}/${completion_dir}")
add_custom_command(OUTPUT "${page}" "${completion}" DEPENDS hdrsink-manual VERBATIM
    COMMAND hdrsink-manual page "${page}"
    COMMAND hdrsink-manual completion "${completion}")
add_custom_target(manual ALL DEPENDS "${page}" "${completion}")
install(FILES "${page}" DESTINATION "${page_dir}")
install(FILES "${completion}" DESTINATION "${completion_dir}")
