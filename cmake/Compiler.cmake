set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include_directories("${PROJECT_SOURCE_DIR}")
add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 HDRSINK_VERSION="${PROJECT_VERSION}")
# A fused multiply-add rounds differently, and pixels must be the same on every CPU.
add_compile_options(-ffp-contract=off "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=")
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
add_link_options(LINKER:--as-needed)

# For everything but the tests.
set(HDRSINK_STRICT_WARNINGS
    -Wpedantic -Wconversion -Wsign-conversion -Wdouble-promotion -Wshadow -Wcast-qual -Wformat=2
    -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wundef -Wvla)

if(HDRSINK_WERROR)
    add_compile_options(-Werror)
endif()
if(HDRSINK_SANITIZE)
    add_compile_options(-fsanitize=${HDRSINK_SANITIZE} -fno-sanitize-recover=all
        -fno-omit-frame-pointer -g)
    add_link_options(-fsanitize=${HDRSINK_SANITIZE})
endif()
