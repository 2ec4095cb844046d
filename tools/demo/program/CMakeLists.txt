foreach(stage vert frag)
    set(source "${CMAKE_CURRENT_SOURCE_DIR}/chart.${stage}")
    add_custom_command(OUTPUT chart.${stage}.h DEPENDS "${source}" VERBATIM
        COMMAND "${GLSLANG}" --quiet -V --vn chart_${stage} -o chart.${stage}.h "${source}")
endforeach()

add_executable(hdrsink-demo chart.c gpu.c main.c must.c swapchain.c chart.vert.h chart.frag.h)
target_compile_options(hdrsink-demo PRIVATE ${HDRSINK_STRICT_WARNINGS})
target_include_directories(hdrsink-demo SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(hdrsink-demo PRIVATE PkgConfig::VULKAN)
hdrsink_place(hdrsink-demo "${HDRSINK_PRIVATE_DIR}")
