/* SDL 3's renderer, with linear output where the display offers it. */
#include "scene.h"

#include <SDL3/SDL.h>
#include <stdio.h>

#define CHECK(call) scene_require((call) || !fprintf(stderr, "%s\n", SDL_GetError()), #call)

static SDL_Renderer *create_renderer(SDL_Window *window, SDL_Colorspace output)
{
    const SDL_PropertiesID wanted = SDL_CreateProperties();
    SDL_SetStringProperty(wanted, SDL_PROP_RENDERER_CREATE_NAME_STRING, "vulkan");
    SDL_SetPointerProperty(wanted, SDL_PROP_RENDERER_CREATE_WINDOW_POINTER, window);
    SDL_SetNumberProperty(wanted, SDL_PROP_RENDERER_CREATE_OUTPUT_COLORSPACE_NUMBER, output);
    SDL_Renderer *renderer = SDL_CreateRendererWithProperties(wanted);
    SDL_DestroyProperties(wanted);
    return renderer;
}

/* SDL 3.2 does not encode a linear texture for an sRGB output, so each gets pixels of its kind. */
static SDL_Surface *paint(bool is_linear, double seconds, float headroom)
{
    SDL_Surface *surface =
        SDL_CreateSurface(SCENE_WIDTH, SCENE_HEIGHT,
                          is_linear ? SDL_PIXELFORMAT_RGBA128_FLOAT : SDL_PIXELFORMAT_RGBA32);
    CHECK(surface);
    if (is_linear)
        scene_linear(surface->pixels, seconds, headroom);
    else
        scene_srgb(surface->pixels, seconds);
    return surface;
}

static void show(SDL_Renderer *renderer, SDL_Surface *surface)
{
    SDL_Texture *texture = SDL_CreateTextureFromSurface(renderer, surface);
    CHECK(texture);
    SDL_RenderClear(renderer);
    SDL_RenderTexture(renderer, texture, NULL, NULL);
    SDL_RenderPresent(renderer);
    SDL_DestroyTexture(texture);
    SDL_DestroySurface(surface);
}

int main(int argc, char **argv)
{
    CHECK(SDL_Init(SDL_INIT_VIDEO));
    SDL_Window *window = SDL_CreateWindow("scene", SCENE_WIDTH, SCENE_HEIGHT, SDL_WINDOW_VULKAN);
    CHECK(window);
    SDL_Renderer *renderer = create_renderer(window, SDL_COLORSPACE_SRGB_LINEAR);
    const bool is_linear = renderer != NULL;
    if (!is_linear)
        renderer = create_renderer(window, SDL_COLORSPACE_SRGB);
    CHECK(renderer);

    float told = 0;
    const Uint64 start = SDL_GetTicksNS();
    for (long left = scene_frame_count(argc, argv); left > 0; left--) {
        for (SDL_Event event; SDL_PollEvent(&event);) {
        }
        const float headroom = SDL_GetFloatProperty(SDL_GetWindowProperties(window),
                                                    SDL_PROP_WINDOW_HDR_HEADROOM_FLOAT, 1);
        if (headroom != told) {
            printf("headroom %.2f\n", (double)headroom);
            fflush(stdout);
            told = headroom;
        }
        show(renderer, paint(is_linear, (double)(SDL_GetTicksNS() - start) / 1e9, headroom));
    }
    SDL_DestroyRenderer(renderer);
    SDL_Quit();
    return 0;
}
