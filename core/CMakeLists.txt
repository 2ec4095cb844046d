file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(hdrsink_core STATIC ${sources})
target_compile_options(hdrsink_core PRIVATE ${HDRSINK_STRICT_WARNINGS})
target_link_libraries(hdrsink_core PUBLIC hdrsink_jansson Threads::Threads m ${CMAKE_DL_LIBS})
