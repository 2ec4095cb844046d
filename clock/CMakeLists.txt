file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(hdrsink_clock MODULE ${sources})
# It is loaded into every program of a run, and most of those have no sanitizer's run-time library.
# Fortified headers would define some of its functions themselves.
target_compile_options(hdrsink_clock PRIVATE
    ${HDRSINK_STRICT_WARNINGS} -fno-sanitize=all -U_FORTIFY_SOURCE -ftls-model=initial-exec)
target_link_options(hdrsink_clock PRIVATE -fno-sanitize=all LINKER:-z,now LINKER:-z,nodelete)
target_link_libraries(hdrsink_clock PRIVATE ${CMAKE_DL_LIBS} Threads::Threads)
hdrsink_place(hdrsink_clock "${HDRSINK_PRIVATE_DIR}")
