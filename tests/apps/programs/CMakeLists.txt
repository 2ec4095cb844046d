# Our own programs for `tools/dev apps`. A project of its own: it needs Debian 13's libraries.
cmake_minimum_required(VERSION 3.25)
project(hdrsink_apps C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(GLFW REQUIRED IMPORTED_TARGET glfw3 vulkan)
pkg_check_modules(SDL REQUIRED IMPORTED_TARGET sdl3)
find_path(LIBRETRO libretro.h PATH_SUFFIXES libretro-common REQUIRED)
find_program(MINGW x86_64-w64-mingw32-gcc REQUIRED)

set(flags -O2 -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Werror)
add_compile_options(${flags})
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_library(scene STATIC scene.c)
target_link_libraries(scene PUBLIC m)

foreach(name sdl_renderer sdl_gpu)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE scene PkgConfig::SDL)
endforeach()

add_executable(glfw_scene glfw.c)
target_link_libraries(glfw_scene PRIVATE scene PkgConfig::GLFW)

add_executable(raw_scene raw_scene.c)
target_link_libraries(raw_scene PRIVATE scene)

add_library(retro_scene MODULE libretro_core.c)
target_compile_options(retro_scene PRIVATE -Wno-unused-parameter)
target_include_directories(retro_scene SYSTEM PRIVATE "${LIBRETRO}")
target_link_libraries(retro_scene PRIVATE scene)

add_library(present_counter MODULE present_counter.c)
target_link_options(present_counter PRIVATE LINKER:-Bsymbolic LINKER:-z,nodelete)
configure_file(present_counter.json . COPYONLY)

set(here "${CMAKE_CURRENT_SOURCE_DIR}")
add_custom_command(OUTPUT d3d11.exe DEPENDS d3d11.c scene.c scene.h
    COMMAND "${MINGW}" ${flags} -o d3d11.exe "${here}/d3d11.c" "${here}/scene.c"
        -ld3d11 -ldxgi -ldxguid -luuid)
add_custom_command(OUTPUT scene.dol DEPENDS gamecube_dol.py
    COMMAND python3 "${here}/gamecube_dol.py" scene.dol)
set(mastering "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)")
add_custom_command(OUTPUT hdr10.mkv DEPENDS raw_scene VERBATIM
    COMMAND raw_scene 240 | ffmpeg -v error -y -f rawvideo -pixel_format x2bgr10le
        -video_size 256x144 -framerate 60 -i -
        -vf scale=out_color_matrix=bt2020,setparams=color_primaries=bt2020:color_trc=smpte2084
        -pix_fmt yuv444p10le
        -c:v libx265 -preset ultrafast
        -x265-params "log-level=error:lossless=1:master-display=${mastering}:max-cll=1000,60"
        hdr10.mkv)
add_custom_target(content ALL DEPENDS d3d11.exe scene.dol hdr10.mkv)
