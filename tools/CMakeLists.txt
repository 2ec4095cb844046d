include(../cmake/Wayland.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/tools/((demo/(program|faults)|manual)/[^/]*|main\\.c)$")
add_library(hdrsink_tools STATIC ${sources})
target_compile_options(hdrsink_tools PRIVATE ${HDRSINK_STRICT_WARNINGS})
# The AVIF reader loads the library by the name that linking would have recorded.
list(GET AVIF_LINK_LIBRARIES 0 libavif)
get_filename_component(libavif "${libavif}" REALPATH)
string(REGEX REPLACE "^.*/(libavif\\.so(\\.[0-9]+)?).*$" "\\1" libavif "${libavif}")
target_compile_definitions(hdrsink_tools PRIVATE
    HDRSINK_LIBAVIF="${libavif}"
    HDRSINK_BIN_TO_PREFIX="${HDRSINK_BIN_TO_PREFIX}"
    HDRSINK_MANIFEST="${HDRSINK_MANIFEST}"
    HDRSINK_PRIVATE_DIR="${HDRSINK_PRIVATE_DIR}")
target_link_libraries(hdrsink_tools PUBLIC hdrsink_encoders hdrsink_wayland_protocols
    PRIVATE PkgConfig::AVIF PkgConfig::DEFLATE PkgConfig::ISAL PkgConfig::PNG PkgConfig::ZLIB)

set(scripts common pictures paint viewer address ticks list details chart findings main)
list(TRANSFORM scripts REPLACE ".+" "report/page/\\0.js")
hdrsink_embed_text(hdrsink_tools report_js ${scripts})
hdrsink_embed_text(hdrsink_tools audit_css audit/report.css)
hdrsink_embed_text(hdrsink_tools report_css report/page/style.css)
hdrsink_embed_text(hdrsink_tools report_html report/page/index.html)

add_executable(hdrsink main.c)
target_compile_options(hdrsink PRIVATE ${HDRSINK_STRICT_WARNINGS})
target_link_libraries(hdrsink PRIVATE hdrsink_tools)
hdrsink_place(hdrsink "${CMAKE_INSTALL_BINDIR}")

add_subdirectory(demo)
add_subdirectory(manual)
