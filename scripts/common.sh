# shellcheck shell=bash
# What the scripts share. Set `root` first. Nothing here uses standard input or output.
: "${root:?}"

fail() {
  echo "qm: $*" >&2
  exit 2
}

# packages_for TASK...: the packages that scripts/packages.txt lists for them.
packages_for() {
  local task package
  while read -r task package; do
    if [[ -n $task && " $* " == *" $task "* ]]; then echo "$package"; fi
  done <"$root/scripts/packages.txt"
}

missing_packages() {
  local installed package wanted
  mapfile -t wanted < <(packages_for "$@")
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "${wanted[@]}" 2>/dev/null || true)
  for package in "${wanted[@]}"; do
    [[ $'\n'$installed == *$'\n'"$package installed"* ]] || echo "$package"
  done
}

# install_packages TASK...: where it cannot, it says what to install, and the build is tried anyway.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "qm: this is not Debian; the build needs the likes of: $(packages_for "$@" | xargs)" >&2
    return
  fi
  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  echo "qm: installing ${missing[*]}" >&2
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  "${apt[@]}" update >&2 </dev/null || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    echo "qm: that failed; as root, run: apt-get install ${missing[*]}" >&2
}

# locked FOLDER COMMAND...: runs it while no other script works in that build folder.
locked() {
  local folder=$1
  shift
  mkdir -p "$folder" || fail "cannot make $folder"
  {
    if command -v flock >/dev/null; then flock 9; fi
    "$@" 9>&-
  } 9>"$folder/.lock"
}

# build FOLDER TARGET CMAKE_ARGUMENT...: shows the log only if the build fails.
build() {
  local folder=$1 target=$2 log=$1/build.log
  shift 2
  # CMake refuses the cache of a checkout that has moved.
  grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$folder/CMakeCache.txt" ||
    rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
  echo "qm: building in $folder" >&2
  if ! {
    cmake -S "$root" -B "$folder" -DCMAKE_BUILD_TYPE=Release "$@" &&
      cmake --build "$folder" --target "$target" --parallel "$(getconf _NPROCESSORS_ONLN)"
  } >"$log" 2>&1 </dev/null; then
    tail -n 60 "$log" >&2
    fail "the build failed; the whole log is in $log"
  fi
}
