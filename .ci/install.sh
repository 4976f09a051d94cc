# Installs the Debian packages that are missing. An argument is PACKAGE, or PROGRAM=PACKAGE where
# that program will do from any source.
install_packages() {
  local want missing=()
  for want; do
    if [[ $want == *=* ]]; then
      command -v "${want%=*}" >/dev/null || missing+=("${want#*=}")
    elif [[ $(dpkg-query -W -f '${db:Status-Status}' "$want" 2>/dev/null) != installed ]]; then
      missing+=("$want")
    fi
  done
  if ((${#missing[@]})); then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
  fi
}
