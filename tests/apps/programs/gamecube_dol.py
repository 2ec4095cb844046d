"""Writes a GameCube program for Dolphin: it shows a frame buffer, and moves a bar in it."""
import struct
import sys
from pathlib import Path

WIDTH, HEIGHT = 640, 480
CODE, FRAME_BUFFER, VIDEO_INTERFACE = 0x80003100, 0x80100000, 0xCC002000
COLORS = [(231, 64, 64), (64, 218, 64), (64, 64, 243), (231, 218, 64), (64, 203, 218),
          (218, 64, 203), (203, 160, 137), (124, 160, 203)]


def pixel_pair(red, green, blue):
    """Y, Cb, Y, Cr in BT.601's limited range."""
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    y = round(16 + luma * 219 / 255)
    return bytes([y, round(128 + (blue - luma) / 1.772 * 224 / 255),
                  y, round(128 + (red - luma) / 1.402 * 224 / 255)])


def picture():
    columns = range(0, WIDTH, 2)
    rows = (b"".join(pixel_pair(*[x * 255 / WIDTH] * 3) for x in columns),
            b"".join(pixel_pair(*COLORS[x * len(COLORS) // WIDTH]) for x in columns),
            pixel_pair(0, 0, 0) * len(columns))
    return b"".join(row * (HEIGHT // 3) for row in rows)


def instruction(opcode, first, second, immediate):
    return opcode << 26 | first << 21 | second << 16 | immediate & 0xFFFF


def load(register, value):
    """lis, ori"""
    return [instruction(15, register, 0, value >> 16), instruction(24, register, register, value)]


def code():
    physical = FRAME_BUFFER & 0x1FFFFFFF
    registers = {  # 480 interlaced lines of NTSC
        0x04: 0x476901AD, 0x08: 0x02EA5140, 0x0C: 0x00030018, 0x10: 0x00020019,
        0x1C: physical, 0x24: physical + WIDTH * 2, 0x48: 0x28500100, 0x00: 0x0F060001}
    words = load(3, VIDEO_INTERFACE)
    for offset, value in registers.items():
        words += load(4, value) + [instruction(36, 4, 3, offset)]  # stw
    black, grey = (int.from_bytes(pixel_pair(*[level] * 3), "big") for level in (0, 188))
    words += load(4, black ^ grey) + load(5, FRAME_BUFFER + WIDTH * 2 * (HEIGHT * 3 // 4))
    words += load(8, 0)
    loop = [  # flips the pixels of 64 KiB between black and grey, a few rows a field
        *load(6, 5000), 0x7CC903A6, 0x42000000,  # mtctr r6; bdnz to itself
        0x7CE5402E, 0x7CE72278, 0x7CE5412E,  # lwzx r7,r5,r8; xor r7,r7,r4; stwx r7,r5,r8
        instruction(14, 8, 8, 4), instruction(28, 8, 8, 0xFFFF),  # addi; andi.
    ]
    words += loop + [18 << 26 | -4 * len(loop) & 0x3FFFFFC]  # b
    return struct.pack(f">{len(words)}I", *words).ljust(256, b"\0")


def main():
    text, data, header = code(), picture(), bytearray(256)
    for section, offset, address, size in ((0, 256, CODE, len(text)),
                                           (7, 256 + len(text), FRAME_BUFFER, len(data))):
        for table, value in ((0x00, offset), (0x48, address), (0x90, size)):
            struct.pack_into(">I", header, table + 4 * section, value)
    struct.pack_into(">I", header, 0xE0, CODE)
    Path(sys.argv[1]).write_bytes(header + text + data)


main()
