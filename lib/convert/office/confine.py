"""Runs a program that can read only its own folder, the system's libraries and fonts, and can open no TCP connection.

Usage: confine.py FOLDER PROGRAM [ARGUMENT...]. It uses Landlock, which needs Linux 5.13 (6.7 for TCP) and no
privilege. Without Landlock the program runs unconfined. With no arguments, it prints Landlock's version.
"""
import ctypes
import os
import pwd
import struct
import sys

CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
READ_FILE, MOVE_BETWEEN_FOLDERS = 1 << 2, 1 << 13
BIND_AND_CONNECT_TCP = 3
PATH_BENEATH = 1
NO_NEW_PRIVILEGES = 38

# Without /etc/passwd, LibreOffice gives its sockets other names and opens them to every user.
SYSTEM = """/bin /lib /lib32 /lib64 /usr/bin /usr/lib /usr/lib32 /usr/lib64 /usr/libexec /usr/share /usr/local/lib
/nix/store /etc/fonts /etc/libreoffice /etc/ld.so.cache /etc/localtime /etc/nsswitch.conf /etc/papersize /etc/ssl/openssl.cnf
/etc/crypto-policies /etc/gnutls /etc/locale.alias /etc/passwd
/var/lib/libreoffice /var/spool/libreoffice /var/cache/fontconfig /dev/null /dev/random /dev/urandom
/proc/cpuinfo /proc/meminfo /proc/self /proc/sys/crypto /sys/devices/system/cpu""".split()

libc = ctypes.CDLL(None)


def call(*arguments):
    return libc.syscall(*(ctypes.c_long(each) if isinstance(each, int) else each for each in arguments))


def font_paths():
    fontconfig = ctypes.CDLL("libfontconfig.so.1")
    fontconfig.FcStrListNext.restype = ctypes.c_char_p
    for name in ("FcConfigGetFontDirs", "FcConfigGetCacheDirs", "FcConfigGetConfigFiles"):
        listing = getattr(fontconfig, name)
        listing.restype = ctypes.c_void_p
        paths = ctypes.c_void_p(listing(None))
        for path in iter(lambda: fontconfig.FcStrListNext(paths), None):
            yield path
            if name == "FcConfigGetFontDirs" and os.path.isdir(path):
                yield from (entry.path for entry in os.scandir(path) if entry.is_symlink())


def knows_user():
    try:
        return bool(pwd.getpwuid(os.getuid()))
    except KeyError:
        return False


def confine(version, folder, program):
    moves = MOVE_BETWEEN_FOLDERS if version >= 2 else 0
    handled = struct.pack("=QQ", READ_FILE | moves, BIND_AND_CONNECT_TCP if version >= 4 else 0)
    ruleset = call(CREATE_RULESET, handled, len(handled), 0)
    installation = os.path.dirname(os.path.dirname(program))
    libraries = os.environ.get("LD_LIBRARY_PATH", "").split(":")
    for path in (folder, installation, *SYSTEM, *libraries, *font_paths()):
        try:
            handle = os.open(path, os.O_PATH)
        except OSError:
            continue
        call(ADD_RULE, ruleset, PATH_BENEATH, struct.pack("=Qi", READ_FILE | (moves if path == folder else 0), handle), 0)
        os.close(handle)
    libc.prctl(NO_NEW_PRIVILEGES, *(ctypes.c_ulong(each) for each in (1, 0, 0, 0)))
    call(RESTRICT_SELF, ruleset, 0)


landlock = max(0, call(CREATE_RULESET, 0, 0, 1))
if len(sys.argv) == 1:
    print(landlock)
else:
    if landlock:
        knew_user = knows_user()
        confine(landlock, *sys.argv[1:3])
        if knew_user and not knows_user():
            sys.exit("The confinement hides the account of this user.")
    os.execv(sys.argv[2], sys.argv[2:])
