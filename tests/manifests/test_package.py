"""One build of the last commit, fetched by a new project and packaged, as a stranger uses it."""
import re
import shutil
from pathlib import Path

import pytest

from goldens import page_data
from desktops import TOPLEVEL
from support import (BUILD, CLIENT, HDRSINK, SOURCE, frame_path, hdrsink, journal, need,
                     need_plain_build, run)

PROJECT = """
cmake_minimum_required(VERSION 3.18)
project(game NONE)
find_package(hdrsink 0.1 REQUIRED)
enable_testing()
add_executable(game IMPORTED)
set_target_properties(game PROPERTIES IMPORTED_LOCATION "${CLIENT}")
foreach(name one a/b a_b it's+a)
    string(MD5 golden ${name})
    hdrsink_add_test(NAME ${name} GOLDEN "golden frames/${golden}" SETTINGS display=sdr --size 8x6
        CHECK --strict --expect-color-space sRGB COMPARE --max-delta-e 2
        COMMAND game "swapchain auto B8G8R8A8_UNORM sRGB; fill ${LEVEL} 0 0; present 2")
endforeach()
hdrsink_add_test(NAME cube GOLDEN cube XVFB SETTINGS frames=2 COMMAND vkcube --c 3)
"""

# No file of hdrsink would compile with these flags.
GAME = """
cmake_minimum_required(VERSION 3.20)
project(game C)
add_compile_options(-Werror -Wpadded -Wdeclaration-after-statement)
add_executable(my_app main.c)
"""


def write_application(game, level):
    script = f"swapchain 8x8 B8G8R8A8_UNORM sRGB; fill {level} 0 0; present 10"
    (game / "main.c").write_text(f"""#include <unistd.h>
        int main(void) {{ return execl("{CLIENT}", "client", "{script}", (char *)0); }}""")


def readme_blocks():
    """The README's CMake lines, and the commands that follow them."""
    lines, commands = re.search(r"```cmake\n(.*?)```\s*```sh\n(.*?)```",
                                (SOURCE / "README.md").read_text(), re.DOTALL).groups()
    return lines, commands.splitlines()


def shell(command, game, **options):
    return run("sh", "-c", command, cwd=game, timeout=800, **options).stdout


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    """A project made from nothing but the README, with its goldens written."""
    need_plain_build()
    need("git", "Xvfb")
    if not (SOURCE / ".git").exists():
        pytest.skip("the source is not a git repository")
    folder = tmp_path_factory.mktemp("game")
    run("git", "-c", "safe.directory=*", "clone", "--quiet", SOURCE.as_uri(), folder / "origin")
    run("git", "checkout", "--quiet", "-B", "main", cwd=folder / "origin")
    lines, commands = readme_blocks()
    (folder / "CMakeLists.txt").write_text(
        GAME + lines.replace("url/or/path/of/hdrsink", f'"{folder}/origin"'))
    write_application(folder, 0.5)
    for command in commands[:-1]:
        shell(command, folder)
    return folder


def test_the_readme_leads_to_green_red_and_green_again(game):
    build_and_test = readme_blocks()[1][-1]
    assert len(list(game.glob("golden/menu/surface0/*.png"))) == 10
    assert "0 tests failed out of 1" in shell(build_and_test, game)
    write_application(game, 0.6)
    told = dict(re.findall(r"^(report|accept) +(.*)", shell(build_and_test, game, status=8), re.M))
    assert page_data(Path(told["report"]).parent)["verdict"]["headline"] == "FAILED: compare"
    assert "ctest" in told["accept"]
    shell(told["accept"], game)
    assert "0 tests failed out of 1" in shell("ctest --test-dir build -L hdrsink", game)


def test_a_parent_gets_no_option_flag_or_install_rule(game, tmp_path):
    cache = re.findall(r"^([^#/\n][^:]*):", (game / "build/CMakeCache.txt").read_text(), re.M)
    assert [name for name in cache
            if not re.match("_?CMAKE_|FETCHCONTENT_|GIT_|game_", name)] == []
    assert "CMAKE_BUILD_TYPE:STRING=\n" in (game / "build/CMakeCache.txt").read_text()
    flags = (game / "build/CMakeFiles/my_app.dir/flags.make").read_text()
    assert re.findall(r" (-\S+)", flags) == re.search(r"options\((.*)\)", GAME)[1].split()
    run("cmake", "--install", game / "build", "--prefix", tmp_path)
    assert not list(tmp_path.iterdir())


def test_missing_packages_get_one_message_with_what_tools_dev_installs(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(game NONE)\n"
        f'add_subdirectory("{SOURCE}" hdrsink)\n')
    said = run("cmake", "-S", tmp_path, "-B", tmp_path / "build", status=1,
               env={"PKG_CONFIG_LIBDIR": tmp_path, "PKG_CONFIG_PATH": ""}).stderr
    line, = re.findall(r"sudo apt-get install (.*)", said)
    listed = re.search(r"build_packages=\((.*?)\)", (SOURCE / "tools/dev").read_text(), re.S)[1]
    programs = {"gcc", "libc6-dev", "cmake", "ninja-build", "pkg-config", "glslang-tools"}
    assert said.count("CMake Error") == 1 and set(line.split()) == set(listed.split()) - programs


@pytest.fixture(scope="module")
def packages(game, tmp_path_factory):
    """A folder with the two packages. It takes the game's build of hdrsink, and leaves neither."""
    need("cpack", "dpkg-deb", "dpkg-shlibdeps")
    folder = tmp_path_factory.mktemp("packages")
    for generator in "DEB", "TGZ":
        run("cpack", "-G", generator, "-B", folder, cwd=game / "build/_deps/hdrsink-build/tree")
    shutil.rmtree(game)
    shutil.rmtree(folder / "_CPack_Packages")
    return folder


@pytest.fixture(scope="module")
def tree(packages):
    target = packages / "moved é here"
    target.mkdir()
    run("tar", "-xf", *packages.glob("*.tar.gz"), "--strip-components=1", "-C", target)
    return target


def test_the_tree_runs_from_anywhere(tree, tmp_path):
    (tmp_path / "link").symlink_to(tree / "bin" / "hdrsink")
    run(tmp_path / "link", "demo", "--count=1", "--size=64x36", "--format=avif", cwd=tmp_path)
    assert (tmp_path / "hdrsink-capture" / "surface0" / "000000.avif").exists()
    assert str(tree) in run(tmp_path / "link", "doctor").stdout


def test_a_cmake_project_gets_golden_tests(tree, tmp_path):
    need("vkcube", "Xvfb")
    (tmp_path / "CMakeLists.txt").write_text(PROJECT)

    def ctest(level, **options):
        run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={tree}",
            f"-DCLIENT={CLIENT}", f"-DLEVEL={level}")
        return run("ctest", "-j4", "--output-on-failure", cwd=tmp_path / "build", **options).stdout

    assert "HDRSINK_UPDATE=1" in ctest(0.5, status=8)
    ctest(0.5, env={"HDRSINK_UPDATE": "1"})
    assert len(list(tmp_path.glob("golden frames/*/surface0/*.png"))) == 8
    assert "0 tests failed out of 5" in ctest(0.504)
    failed = ctest(0.6, status=8)
    assert "4 tests failed out of 5" in failed
    assert len(list(tmp_path.glob("build/hdrsink/*/report/index.html"))) == 5
    shell(re.search(r"^accept +(.*-R '\^it.*)", failed, re.M)[1], tmp_path)
    assert "3 tests failed out of 5" in ctest(0.6, status=8)


def test_a_cmake_project_gets_audits(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.18)
        project(game NONE)
        add_executable(hdrsink::hdrsink IMPORTED)
        set_target_properties(hdrsink::hdrsink PROPERTIES IMPORTED_LOCATION "{HDRSINK}")
        include("{SOURCE}/manifests/hdrsinkAddTest.cmake")
        enable_testing()
        foreach(allowed raised-black gamut-mismatch)
            hdrsink_add_audit(NAME ${{allowed}} TIMEOUT 200 SETTINGS size=160x90 stop-after=1
                OPTIONS --allow ${{allowed}} COMMAND hdrsink::hdrsink demo --fault raised-black)
        endforeach()""")
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build")
    printed = run("ctest", "-L", "hdrsink", cwd=tmp_path / "build", status=8).stdout
    assert "1 tests failed out of 2" in printed and "gamut-mismatch (Failed)" in printed
    assert (tmp_path / "build/hdrsink/gamut-mismatch/report/index.html").exists()


@pytest.mark.parametrize("settings, message", [
    ("display oled", 'takes name=value, not "display"'), ("stop_after=3", "--stop-after?")])
def test_a_misspelt_setting_is_not_taken_for_the_application(tmp_path, settings, message):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(game NONE)\nenable_testing()\n"
        "find_package(hdrsink REQUIRED)\n"
        f"hdrsink_add_test(NAME a GOLDEN . SETTINGS {settings} COMMAND true)\n")
    said = run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={BUILD}",
               status=None).stderr
    said += run("ctest", "--output-on-failure", cwd=tmp_path / "build", status=None).stdout
    assert message in said


def test_a_test_can_ask_for_wayland(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(game NONE)\nenable_testing()\n"
        "find_package(hdrsink REQUIRED)\nhdrsink_add_test(NAME a GOLDEN golden WAYLAND\n"
        f'COMMAND "{CLIENT}" "{TOPLEVEL} swapchain 8x8 B8G8R8A8_UNORM sRGB; present")\n')
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={BUILD}")
    run("ctest", cwd=tmp_path / "build", env={"HDRSINK_UPDATE": "1"})
    assert journal(tmp_path / "build/hdrsink/a/capture")[0]["kind"] == "wayland"


def test_a_test_takes_limits_and_leaves_the_application_its_words(tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(game NONE)\nenable_testing()\n"
        "find_package(hdrsink REQUIRED)\nhdrsink_add_test(NAME a GOLDEN golden IDLE 9\n"
        'COMMAND sh -c "echo [$0 $1]; exec sleep 600" --backend WAYLAND TIMEOUT 2)\n')
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={BUILD}")
    said = run("ctest", "--output-on-failure", cwd=tmp_path / "build", status=8,
               env={"HDRSINK_UPDATE": 1}).stdout
    assert "[--backend WAYLAND]" in said and "ended after 2 s by --timeout" in said


def test_the_deb_names_its_dependencies_and_keeps_to_usr(packages, tmp_path):
    package, = packages.glob("*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    for name in "mesa-vulkan-drivers", "libvulkan1", "libavif", "libisal2", "libpng16":
        assert name in depends
    run("dpkg-deb", "--raw-extract", package, tmp_path / "root")
    assert {path.name for path in tmp_path.glob("root/DEBIAN/*")} == {"control", "md5sums"}
    assert {path.name for path in tmp_path.glob("root/*")} == {"DEBIAN", "usr"}
    for name in "man/man1/hdrsink.1", "bash-completion/completions/hdrsink":
        assert (tmp_path / "root/usr/share" / name).exists()


def test_the_deb_serves_every_command(packages, tmp_path):
    run("dpkg-deb", "--extract", *packages.glob("*.deb"), tmp_path)
    script = "swapchain 8x8; fill .5 .5 .5; present 2"
    calls = [
        ["demo", "-o", "out", "--count=2", "--size=64x36"],
        ["demo", "-o", "fault", "--count=2", "--size=64x36", "--fault=raised-black"],
        ["run", "-o", "x11", "--xvfb", "--clock=60", "--format=avif", "vkcube", "--c", "2"],
        ["run", "-o", "wayland", "--wayland", "vkcube-wayland", "--c", "2"],
        ["test", "--golden=golden", "--update", CLIENT, script],
        ["audit", "--size=160x90", "--stop-after=1", tmp_path / "usr/bin/hdrsink", "demo"],
        ["info", "x11"], ["check", "out"], ["compare", "out", "out"], ["report", "out"],
        ["preview", frame_path("out"), "-o", "look.png"], ["displays"], ["doctor"]]
    assert {call[0] for call in calls} == set(commands())
    for call in calls:
        assert "warning" not in run(tmp_path / "usr/bin/hdrsink", *call, cwd=tmp_path).stderr
    assert journal(tmp_path / "x11")[0]["clock"] == 60


def test_an_installed_driver_changes_nothing_for_other_programs(tree, tmp_path):
    need("vulkaninfo")
    plain, beside = (run("vulkaninfo", cwd=tmp_path, env={"XDG_DATA_DIRS": folders}).stdout
                     for folders in ("/usr/share", f"{tree}/share:/usr/share"))
    usage = re.compile(r"^\s*(budget|usage) +=.*$", re.MULTILINE)
    assert "llvmpipe" in plain and usage.sub("", plain) == usage.sub("", beside)
    assert not list(tmp_path.iterdir())


def commands():
    return re.findall(r"^  (\w+)  ", hdrsink("--help").stdout, re.MULTILINE)


def options(command):
    return re.findall(r"^  (?:-\w, )?(--[\w-]+)", hdrsink(command, "--help").stdout, re.MULTILINE)


def complete(*words):
    completion = BUILD / "share/bash-completion/completions/hdrsink"
    return run("bash", "-c", 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _hdrsink;'
               'echo "${COMPREPLY[@]}"', completion, "hdrsink", *words).stdout.split()


def test_the_manual_page_the_docs_and_completion_have_all_that_help_has():
    need("man")
    page = run("man", "--warnings", "-l", BUILD / "share/man/man1/hdrsink.1", env={"LC_ALL": "C"})
    docs = "".join(path.read_text() for path in SOURCE.glob("docs/*.md"))
    assert page.stderr == "" and len(commands()) >= 10
    for command in commands():
        assert f"hdrsink {command} " in page.stdout and f"hdrsink {command}" in docs
        assert sorted(complete(command, "--")) == sorted(options(command))
        for option in options(command)[:-1]:
            assert option in page.stdout
            assert option in docs or f"`{option[2:]}`" in docs


def test_every_option_of_run_has_a_group_and_the_common_ones_come_first():
    titles = re.findall(r"^(\w.*):$", hdrsink("run", "--help").stdout, re.MULTILINE)
    assert titles[0] == "Most used" and not {"Options", "More settings"} & set(titles)
    assert options("run")[0] == "--output"


def test_completion_offers_commands_values_and_the_application():
    assert complete("d") == ["demo", "displays", "doctor"]
    assert complete("run", "--format", "") == complete("run", "--format", "=") == \
        ["png", "avif", "none"]
    assert complete("run", "--scenario", "3", ":", "suboptimal", "--display", "=", "hdr") == \
        ["hdr1000", "hdr400"]
    assert "bash" in complete("run", "-o", "out", "--xvfb", "--", "bas")
    assert complete("run", "vkcube", "--") == []
