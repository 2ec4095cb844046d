/* Writes frames of the scene in HDR10, at 60 a second, for FFmpeg to make a video of. */
#include "scene.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    static uint32_t pixels[SCENE_PIXELS];
    for (long frame = 0; frame < scene_frame_count(argc, argv); frame++) {
        scene_hdr10(pixels, (double)frame / 60, 1000);
        scene_require(fwrite(pixels, sizeof pixels, 1, stdout) == 1, "fwrite");
    }
    return 0;
}
