/**
 * Shell functions for tests of package helpers that need no mirror. `offer REPOSITORY NAME VERSION [FIELDS]` adds
 * an empty package to the folder /REPOSITORY, and `use REPOSITORY...` makes those apt's only sources.
 */
export const TINY_PACKAGES = `set -e
  offer() {
    mkdir -p /$1/$2-$3/DEBIAN; cd /$1
    printf 'Package: %s\\nVersion: %s\\nArchitecture: all\\nMaintainer: none\\nDescription: test\\n%b' $2 $3 "$4" >$2-$3/DEBIAN/control
    dpkg-deb --build $2-$3 >/dev/null
    { cat $2-$3/DEBIAN/control; printf 'Filename: ./%s\\nSize: %s\\nSHA256: %s\\n\\n' $2-$3.deb $(stat -c %s $2-$3.deb) $(sha256sum <$2-$3.deb | cut -c-64); } >>Packages
  }
  use() {
    rm -f /etc/apt/sources.list.d/*
    printf 'deb [trusted=yes] file:/%s ./\\n' "$@" >/etc/apt/sources.list
  }`;
