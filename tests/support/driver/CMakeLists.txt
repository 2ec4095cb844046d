# A renderer with a GPU's manners, which stops the process when a rule is broken.
file(GLOB sources CONFIGURE_DEPENDS ../strict/*.c)
add_library(strict_renderer MODULE ${sources})
target_include_directories(strict_renderer SYSTEM PRIVATE ${VULKAN_INCLUDE_DIRS})
target_link_libraries(strict_renderer PRIVATE hdrsink_core)
set(strict_manifest "${CMAKE_CURRENT_BINARY_DIR}/strict_icd.json")
file(GENERATE OUTPUT "${strict_manifest}" CONTENT
    "{\"ICD\": {\"library_path\": \"$<TARGET_FILE:strict_renderer>\"}}\n")

add_library(driver_fixture STATIC app.c fixture.c heap.c window.c)
target_compile_definitions(driver_fixture PUBLIC
    "DRIVER_LIBRARY=\"$<TARGET_FILE:vulkan_hdrsink>\""
    "DRIVER_MANIFEST=\"${PROJECT_BINARY_DIR}/${HDRSINK_MANIFEST}\""
    "STRICT_MANIFEST=\"${strict_manifest}\"")
target_link_libraries(driver_fixture PUBLIC
    hdrsink_core PkgConfig::CMOCKA PkgConfig::VULKAN PkgConfig::WAYLAND PkgConfig::X11)
add_dependencies(driver_fixture vulkan_hdrsink strict_renderer)
