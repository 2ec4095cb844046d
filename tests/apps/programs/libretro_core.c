/* A core for RetroArch that needs no game. Its picture is SDR, as a console's is. */
#include "scene.h"

#include <libretro.h>

enum { FPS = 60 };

static retro_environment_t environment;
static retro_video_refresh_t refresh;
static unsigned frame;

void retro_set_environment(retro_environment_t callback)
{
    environment = callback;
    environment(RETRO_ENVIRONMENT_SET_SUPPORT_NO_GAME, &(bool){true});
}

void retro_set_video_refresh(retro_video_refresh_t callback)
{
    refresh = callback;
}

unsigned retro_api_version(void)
{
    return RETRO_API_VERSION;
}

void retro_get_system_info(struct retro_system_info *info)
{
    *info = (struct retro_system_info){.library_name = "scene", .library_version = "1"};
}

void retro_get_system_av_info(struct retro_system_av_info *info)
{
    *info = (struct retro_system_av_info){
        .geometry = {SCENE_WIDTH, SCENE_HEIGHT, SCENE_WIDTH, SCENE_HEIGHT, 0},
        .timing = {FPS, 48000}};
}

bool retro_load_game(const struct retro_game_info *game)
{
    return environment(RETRO_ENVIRONMENT_SET_PIXEL_FORMAT,
                       &(enum retro_pixel_format){RETRO_PIXEL_FORMAT_XRGB8888});
}

void retro_run(void)
{
    static uint32_t pixels[SCENE_PIXELS];
    scene_srgb(pixels, (double)frame++ / FPS);
    for (int i = 0; i < SCENE_PIXELS; i++)
        pixels[i] = __builtin_bswap32(pixels[i]) >> 8;
    refresh(pixels, SCENE_WIDTH, SCENE_HEIGHT, SCENE_WIDTH * sizeof *pixels);
}

/* RetroArch refuses a core that lacks any of these. */
// clang-format off
void retro_init(void) {}
void retro_deinit(void) {}
void retro_reset(void) {}
void retro_unload_game(void) {}
void retro_set_audio_sample(retro_audio_sample_t callback) {}
void retro_set_audio_sample_batch(retro_audio_sample_batch_t callback) {}
void retro_set_input_poll(retro_input_poll_t callback) {}
void retro_set_input_state(retro_input_state_t callback) {}
void retro_set_controller_port_device(unsigned port, unsigned device) {}
void retro_cheat_reset(void) {}
void retro_cheat_set(unsigned index, bool enabled, const char *code) {}
size_t retro_serialize_size(void) { return 0; }
bool retro_serialize(void *data, size_t size) { return false; }
bool retro_unserialize(const void *data, size_t size) { return false; }
bool retro_load_game_special(unsigned type, const struct retro_game_info *info, size_t count) { return false; }
unsigned retro_get_region(void) { return RETRO_REGION_NTSC; }
void *retro_get_memory_data(unsigned id) { return NULL; }
size_t retro_get_memory_size(unsigned id) { return 0; }
// clang-format on
