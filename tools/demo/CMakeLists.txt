set(example program/chart.c program/gpu.c program/main.c program/must.c program/swapchain.c)

# Gives a target the example's sources, and the SPIR-V of its shaders with `fragment` among them.
function(compile_example target fragment)
    set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}-shaders")
    file(MAKE_DIRECTORY "${folder}")
    foreach(shader program/chart.vert ${fragment})
        string(REGEX REPLACE ".*[.]" "" stage "${shader}")
        set(header "${folder}/chart.${stage}.h")
        add_custom_command(OUTPUT "${header}" DEPENDS ${shader} program/chart.glsl VERBATIM
            COMMAND "${GLSLANG}" --quiet -V --vn chart_${stage} -o "${header}" ${shader}
            WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
        target_sources(${target} PRIVATE "${header}")
    endforeach()
    target_sources(${target} PRIVATE ${example})
    target_include_directories(${target} SYSTEM PRIVATE "${folder}")
    target_link_libraries(${target} PUBLIC PkgConfig::VULKAN)
endfunction()

add_executable(hdrsink-demo)
compile_example(hdrsink-demo program/chart.frag)

add_library(hdrsink_planted OBJECT)
compile_example(hdrsink_planted faults/planted.frag)
set_target_properties(hdrsink_planted PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
foreach(name main vkCreateInstance vkGetPhysicalDeviceSurfaceFormatsKHR vkGetDeviceProcAddr
        vkCmdPushConstants)
    target_compile_definitions(hdrsink_planted PRIVATE ${name}=planted_${name})
endforeach()
add_executable(hdrsink-demo-faults faults/main.c)
target_link_libraries(hdrsink-demo-faults PRIVATE hdrsink_planted)

foreach(target hdrsink-demo hdrsink-demo-faults)
    target_compile_options(${target} PRIVATE ${HDRSINK_STRICT_WARNINGS})
    hdrsink_place(${target} "${HDRSINK_PRIVATE_DIR}")
endforeach()
