/* SDL 3's GPU API, in HDR10 whenever the window supports that. */
#include "scene.h"

#include <SDL3/SDL.h>
#include <stdio.h>

#define CHECK(call) scene_require((call) || !fprintf(stderr, "%s\n", SDL_GetError()), #call)

static void upload(SDL_GPUCommandBuffer *commands, SDL_GPUTransferBuffer *buffer,
                   SDL_GPUTexture *texture)
{
    SDL_GPUCopyPass *pass = SDL_BeginGPUCopyPass(commands);
    SDL_UploadToGPUTexture(
        pass, &(SDL_GPUTextureTransferInfo){.transfer_buffer = buffer},
        &(SDL_GPUTextureRegion){.texture = texture, .w = SCENE_WIDTH, .h = SCENE_HEIGHT, .d = 1},
        false);
    SDL_EndGPUCopyPass(pass);
}

/* Whether it presented. `peak` is 0 for SDR. */
static bool draw(SDL_GPUDevice *device, SDL_Window *window, double seconds, float peak)
{
    SDL_GPUTransferBuffer *buffer = SDL_CreateGPUTransferBuffer(
        device, &(SDL_GPUTransferBufferCreateInfo){.size = SCENE_PIXELS * sizeof(uint32_t)});
    const SDL_GPUTextureCreateInfo picture = {
        .format = peak > 0 ? SDL_GPU_TEXTUREFORMAT_R10G10B10A2_UNORM
                           : SDL_GPU_TEXTUREFORMAT_R8G8B8A8_UNORM,
        .usage = SDL_GPU_TEXTUREUSAGE_SAMPLER,
        .width = SCENE_WIDTH,
        .height = SCENE_HEIGHT,
        .layer_count_or_depth = 1,
        .num_levels = 1,
    };
    SDL_GPUBlitInfo blit = {.source = {.w = SCENE_WIDTH, .h = SCENE_HEIGHT},
                            .load_op = SDL_GPU_LOADOP_DONT_CARE};
    blit.source.texture = SDL_CreateGPUTexture(device, &picture);
    CHECK(buffer && blit.source.texture);

    uint32_t *pixels = SDL_MapGPUTransferBuffer(device, buffer, false);
    if (peak > 0)
        scene_hdr10(pixels, seconds, peak);
    else
        scene_srgb(pixels, seconds);
    SDL_UnmapGPUTransferBuffer(device, buffer);

    SDL_GPUCommandBuffer *commands = SDL_AcquireGPUCommandBuffer(device);
    upload(commands, buffer, blit.source.texture);
    if (SDL_WaitAndAcquireGPUSwapchainTexture(commands, window, &blit.destination.texture,
                                              &blit.destination.w, &blit.destination.h) &&
        blit.destination.texture)
        SDL_BlitGPUTexture(commands, &blit);
    SDL_SubmitGPUCommandBuffer(commands);
    SDL_ReleaseGPUTexture(device, blit.source.texture);
    SDL_ReleaseGPUTransferBuffer(device, buffer);
    return blit.destination.texture != NULL;
}

int main(int argc, char **argv)
{
    CHECK(SDL_Init(SDL_INIT_VIDEO));
    SDL_Window *window = SDL_CreateWindow("scene", SCENE_WIDTH, SCENE_HEIGHT, SDL_WINDOW_VULKAN);
    SDL_GPUDevice *device = SDL_CreateGPUDevice(SDL_GPU_SHADERFORMAT_SPIRV, false, "vulkan");
    CHECK(window && device && SDL_ClaimWindowForGPUDevice(device, window));

    SDL_GPUSwapchainComposition current = SDL_GPU_SWAPCHAINCOMPOSITION_SDR;
    float told = 0;
    const Uint64 start = SDL_GetTicksNS();
    for (long left = scene_frame_count(argc, argv); left > 0;) {
        for (SDL_Event event; SDL_PollEvent(&event);) {
        }
        const float peak =
            SCENE_WHITE_NITS * SDL_GetFloatProperty(SDL_GetWindowProperties(window),
                                                    SDL_PROP_WINDOW_HDR_HEADROOM_FLOAT, 1);
        if (peak != told) {
            printf("peak %.1f\n", (double)peak);
            fflush(stdout);
            told = peak;
        }
        const bool hdr = SDL_WindowSupportsGPUSwapchainComposition(
            device, window, SDL_GPU_SWAPCHAINCOMPOSITION_HDR10_ST2084);
        const SDL_GPUSwapchainComposition wanted =
            hdr ? SDL_GPU_SWAPCHAINCOMPOSITION_HDR10_ST2084 : SDL_GPU_SWAPCHAINCOMPOSITION_SDR;
        if (wanted != current)
            CHECK(SDL_SetGPUSwapchainParameters(device, window, wanted, SDL_GPU_PRESENTMODE_VSYNC));
        current = wanted;
        left -= draw(device, window, (double)(SDL_GetTicksNS() - start) / 1e9, hdr ? peak : 0);
    }
    SDL_ReleaseWindowFromGPUDevice(device, window);
    SDL_DestroyGPUDevice(device);
    SDL_Quit();
    return 0;
}
