file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(hdrsink_hash_avx2 OBJECT base/pixel_hash.c)
target_compile_definitions(hdrsink_hash_avx2 PRIVATE PIXEL_HASH_AVX2)
target_include_directories(hdrsink_hash_avx2 SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
    target_compile_options(hdrsink_hash_avx2 PRIVATE -mavx2)
endif()

add_library(hdrsink_encoders STATIC ${sources} $<TARGET_OBJECTS:hdrsink_hash_avx2>)
target_compile_options(hdrsink_encoders PRIVATE ${HDRSINK_STRICT_WARNINGS})
target_include_directories(hdrsink_encoders SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
# The driver does not take the AVIF writer from this archive, and so comes to need no libavif.
target_link_libraries(hdrsink_encoders
    PUBLIC hdrsink_core
    PRIVATE PkgConfig::ISAL PkgConfig::DEFLATE PkgConfig::ZLIB PkgConfig::AVIF)

add_library(hdrsink_avif MODULE avif/avif_encoder.c)
target_compile_options(hdrsink_avif PRIVATE ${HDRSINK_STRICT_WARNINGS})
target_link_libraries(hdrsink_avif PRIVATE hdrsink_encoders PkgConfig::AVIF)
target_link_options(hdrsink_avif PRIVATE LINKER:--exclude-libs,ALL)
hdrsink_place(hdrsink_avif "${HDRSINK_PRIVATE_DIR}")
