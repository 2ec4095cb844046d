"""The packages, built from a fresh clone and used as a stranger would."""
import re
import shutil

import pytest

from support import BUILD, CLIENT, SOURCE, hdrsink, need, need_plain_build, run

PROJECT = """
cmake_minimum_required(VERSION 3.18)
project(game NONE)
find_package(hdrsink 0.1 REQUIRED)
enable_testing()
add_executable(game IMPORTED)
set_target_properties(game PROPERTIES IMPORTED_LOCATION "${CLIENT}")
foreach(name one a/b a_b)
    string(MD5 golden ${name})
    hdrsink_add_test(NAME ${name} GOLDEN "golden frames/${golden}" SETTINGS display=sdr --size 8x6
        CHECK --strict --expect-color-space sRGB COMPARE --max-delta-e 2
        COMMAND game "swapchain auto B8G8R8A8_UNORM sRGB; fill ${LEVEL} 0 0; present 2")
endforeach()
hdrsink_add_test(NAME cube GOLDEN cube XVFB SETTINGS frames=2 COMMAND vkcube --c 3)
"""


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """A folder with the two packages. The clone and its build are gone."""
    need_plain_build()
    need("git", "cpack", "dpkg-deb", "dpkg-shlibdeps")
    if not (SOURCE / ".git").exists():
        pytest.skip("the source is not a git repository")
    folder = tmp_path_factory.mktemp("packages")
    clone = folder / "clone"
    run("git", "-c", "safe.directory=*", "clone", "--quiet", SOURCE.as_uri(), clone)
    run("cmake", "-S", clone, "-B", clone / "build", "-DBUILD_TESTING=OFF")
    run("cmake", "--build", clone / "build", "--parallel", 2, timeout=800)
    for generator in "DEB", "TGZ":
        run("cpack", "-G", generator, "-B", folder, cwd=clone / "build")
    shutil.rmtree(clone)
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
    assert len(list(tmp_path.glob("golden frames/*/surface0/*.png"))) == 6
    assert "0 tests failed out of 4" in ctest(0.504)
    assert "3 tests failed out of 4" in ctest(0.6, status=8)
    assert len(list(tmp_path.glob("build/hdrsink/*/report/index.html"))) == 4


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
        assert complete(command, "--") == options(command)
        for option in options(command)[1:]:
            assert option in page.stdout
            assert option in docs or f"`{option[2:]}`" in docs


def test_completion_offers_commands_values_and_the_application():
    assert complete("d") == ["demo", "displays", "doctor"]
    assert complete("run", "--format", "") == complete("run", "--format", "=") == \
        ["png", "avif", "none"]
    assert complete("run", "--scenario", "3", ":", "suboptimal", "--display", "=", "hdr") == \
        ["hdr1000", "hdr400"]
    assert "bash" in complete("run", "-o", "out", "--xvfb", "--", "bas")
    assert complete("run", "vkcube", "--") == []
