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

static void draw(SDL_Renderer *renderer, double seconds, float headroom)
{
    static float pixels[SCENE_PIXELS][4];
    scene_linear(pixels, seconds, headroom);
    SDL_Surface *surface =
        SDL_CreateSurfaceFrom(SCENE_WIDTH, SCENE_HEIGHT, SDL_PIXELFORMAT_RGBA128_FLOAT, pixels,
                              sizeof pixels / SCENE_HEIGHT);
    CHECK(surface);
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
    if (!renderer)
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
            printf("peak %.1f\n", (double)headroom * SCENE_WHITE_NITS);
            fflush(stdout);
            told = headroom;
        }
        draw(renderer, (double)(SDL_GetTicksNS() - start) / 1e9, headroom);
    }
    SDL_DestroyRenderer(renderer);
    SDL_Quit();
    return 0;
}
