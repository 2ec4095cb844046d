/* A Windows program: HDR10 through Direct3D 11 while DXGI says that the monitor is in HDR. */
#define COBJMACROS
#include "scene.h"

#include <d3d11.h>
#include <dxgi1_6.h>
#include <stdbool.h>
#include <stdio.h>

#define CHECK(call) scene_require(SUCCEEDED(call), #call)

static DXGI_OUTPUT_DESC1 describe_monitor(IDXGIFactory2 *factory)
{
    IDXGIAdapter *adapter;
    IDXGIOutput *output;
    IDXGIOutput6 *output6;
    DXGI_OUTPUT_DESC1 monitor;
    CHECK(IDXGIFactory2_EnumAdapters(factory, 0, &adapter));
    CHECK(IDXGIAdapter_EnumOutputs(adapter, 0, &output));
    CHECK(IDXGIOutput_QueryInterface(output, &IID_IDXGIOutput6, (void **)&output6));
    CHECK(IDXGIOutput6_GetDesc1(output6, &monitor));
    IDXGIOutput6_Release(output6);
    IDXGIOutput_Release(output);
    IDXGIAdapter_Release(adapter);
    return monitor;
}

static HWND open_window(void)
{
    const WNDCLASSA class = {.lpfnWndProc = DefWindowProcA, .lpszClassName = "scene"};
    RegisterClassA(&class);
    HWND window = CreateWindowA("scene", "scene", WS_POPUP | WS_VISIBLE, 0, 0, SCENE_WIDTH,
                                SCENE_HEIGHT, NULL, NULL, NULL, NULL);
    scene_require(window != NULL, "CreateWindow");
    return window;
}

static bool enter_hdr10(IDXGISwapChain4 *swapchain, float peak)
{
    const DXGI_COLOR_SPACE_TYPE hdr10 = DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020;
    UINT support;
    CHECK(IDXGISwapChain4_CheckColorSpaceSupport(swapchain, hdr10, &support));
    if (!(support & DXGI_SWAP_CHAIN_COLOR_SPACE_SUPPORT_FLAG_PRESENT))
        return false;
    DXGI_HDR_METADATA_HDR10 metadata = {
        .RedPrimary = {32000, 16500},
        .GreenPrimary = {15000, 30000},
        .BluePrimary = {7500, 3000},
        .WhitePoint = {15635, 16450},
        .MaxMasteringLuminance = (UINT)(peak + 0.5F),
        .MinMasteringLuminance = 50,
        .MaxContentLightLevel = (UINT16)(peak + 0.5F),
        .MaxFrameAverageLightLevel = 60,
    };
    CHECK(IDXGISwapChain4_ResizeBuffers(swapchain, 0, SCENE_WIDTH, SCENE_HEIGHT,
                                        DXGI_FORMAT_R10G10B10A2_UNORM, 0));
    CHECK(IDXGISwapChain4_SetColorSpace1(swapchain, hdr10));
    CHECK(IDXGISwapChain4_SetHDRMetaData(swapchain, DXGI_HDR_METADATA_TYPE_HDR10, sizeof metadata,
                                         &metadata));
    return true;
}

static double now(void)
{
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
}

int main(int argc, char **argv)
{
    IDXGIFactory2 *factory;
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    CHECK(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&factory));
    CHECK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                            &device, NULL, &context));

    const DXGI_OUTPUT_DESC1 monitor = describe_monitor(factory);
    printf("peak %.1f\n", (double)monitor.MaxLuminance);
    fflush(stdout);

    const DXGI_SWAP_CHAIN_DESC1 description = {
        .Width = SCENE_WIDTH,
        .Height = SCENE_HEIGHT,
        .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 2,
        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
    };
    IDXGISwapChain1 *swapchain1;
    IDXGISwapChain4 *swapchain;
    CHECK(IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)device, open_window(),
                                               &description, NULL, NULL, &swapchain1));
    CHECK(IDXGISwapChain1_QueryInterface(swapchain1, &IID_IDXGISwapChain4, (void **)&swapchain));
    IDXGISwapChain1_Release(swapchain1);
    const bool hdr = monitor.ColorSpace == DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020 &&
                     enter_hdr10(swapchain, monitor.MaxLuminance);

    static uint32_t pixels[SCENE_PIXELS];
    const double start = now();
    for (long left = scene_frame_count(argc, argv); left > 0; left--) {
        for (MSG message; PeekMessageA(&message, NULL, 0, 0, PM_REMOVE);)
            DispatchMessageA(&message);
        if (hdr)
            scene_hdr10(pixels, now() - start, monitor.MaxLuminance);
        else
            scene_srgb(pixels, now() - start);
        ID3D11Resource *buffer;
        CHECK(IDXGISwapChain4_GetBuffer(swapchain, 0, &IID_ID3D11Resource, (void **)&buffer));
        ID3D11DeviceContext_UpdateSubresource(context, buffer, 0, NULL, pixels,
                                              SCENE_WIDTH * sizeof *pixels, 0);
        ID3D11Resource_Release(buffer);
        CHECK(IDXGISwapChain4_Present(swapchain, 1, 0));
    }
    IDXGISwapChain4_Release(swapchain);
    ID3D11DeviceContext_Release(context);
    ID3D11Device_Release(device);
    IDXGIFactory2_Release(factory);
    return 0;
}
