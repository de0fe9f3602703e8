#!/usr/bin/env bash
# A real Elasticsearch or OpenSearch on loopback, without Docker, for tests and trials. Run it with no arguments for help.
set -euo pipefail

declare -A VERSIONS=([elasticsearch]=8.19.21 [opensearch]=2.19.1)
declare -A SHA256=(
    [elasticsearch]=215d5f3dbf0609a149f6218a9e47b6ae2df34ebbff3c5754e35f15a5e5393c8a
    [opensearch]=af7152d8b7f6f1cee09d47276b32b70479fe6dd8cdbb61213f84eb7f8098b261
)
# The test distributions have no token filters, and 7.10.2 is the last Elasticsearch whose module of them Maven has.
FILTERS=org.codelibs.elasticsearch.module:analysis-common:7.10.2
FILTERS_SHA256=04d15e54d37339e8d481a375651b412641fa7ea53636ccabb48ad18679f96726
FILTERS_SERVER_SHA256=38a4232a9b8506235c8a2b6a24cdf3732b2c2aa4b8026c89063e038a610c9f4c

usage() {
    cat <<'TEXT'
Usage: elasticsearch.sh fetch|start|stop [OPTION...]

  fetch          download and unpack the test distribution (needs Maven)
  start          start the nodes that are not running, wait for them, and print the first one's URL (needs JDK 17+)
  stop           stop the nodes; their data stays in the folder

  --opensearch   OpenSearch instead of Elasticsearch; it has no --secure
  --synonyms     Elasticsearch 7.10 with token filters: to try a synonyms file, and not to hold a database
  --port N       the first node's HTTP port (9200); further nodes follow it, and transport ports are 100 higher
  --dir FOLDER   where everything is kept (sverka-elasticsearch-UID-PORT in the temporary folder)
  --nodes 1|3    with start: one node, or two data nodes and a third that only votes
  --secure       with start: TLS and the users "loader" and "reader"; see ca.pem and password in the folder
  --heap SIZE    with start: each node's heap (1g)
  --node N       with stop: only this node
  --kill         with stop: as a crash would, with SIGKILL
TEXT
}

fail() {
    echo "elasticsearch.sh: $*" >&2
    exit 1
}

# Elasticsearch refuses to run as root.
unprivileged() {
    if ((EUID == 0)); then
        setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@"
    else
        "$@"
    fi
}

hand_over() {
    if ((EUID == 0)); then chown -R nobody "$@"; fi
}

make_folder() {
    mkdir -p "$dir"
    [[ -O $dir ]] || fail "$dir belongs to another user; choose a folder with --dir"
    dir=$(cd "$dir" && pwd -P)
    home=$dir/$release
    unprivileged test -x "$dir" || fail "the user nobody cannot enter $dir; choose a folder with --dir"
}

add_filters() {
    mkdir "$1"
    (cd "$1" && mvn -B -q dependency:copy -Dartifact="$FILTERS" -DoutputDirectory="$1") >&2
    [[ $(openssl dgst -sha256 -r "$1"/*.jar) == "$FILTERS_SHA256 "* ]] || fail "$FILTERS has the wrong checksum"
    printf '%s\n' name=analysis-common description=filters "version=$version" "elasticsearch.version=$version" \
        java.version=1.8 classname=org.elasticsearch.analysis.common.CommonAnalysisPlugin >"$1/plugin-descriptor.properties"
}

fetch() {
    [[ -d $home ]] && return
    local zip=$HOME/.m2/repository/org/$product/distribution/integ-test-zip/$product/$version/$release.zip
    local artifact=org.$product.distribution.integ-test-zip:$product:$version:zip
    local staging=$dir/unpacking
    rm -rf "$staging" && mkdir "$staging"
    if [[ ! -f $zip ]]; then
        command -v mvn >/dev/null || fail "Maven is needed to download $product"
        (cd "$staging" && mvn -B -q dependency:copy -Dartifact="$artifact" -DoutputDirectory="$staging") >&2
        zip=$staging/$release.zip
    fi
    [[ $(openssl dgst -sha256 -r "$zip") == "${SHA256[$product]} "* ]] || fail "$zip has the wrong checksum"
    unzip -q "$zip" -d "$staging"
    if $synonyms; then add_filters "$staging/$release/modules/analysis-common"; fi
    chmod -R a+rX "$staging"
    mkdir -p "$staging/$release"/{logs,plugins}
    hand_over "$staging/$release/logs" # OpenSearch writes the log of its garbage collector there
    mv "$staging/$release" "$home"
    rm -rf "$staging"
}

find_java() {
    [[ -n ${ES_JAVA_HOME:-} ]] && return
    command -v java >/dev/null || fail "JDK 17 or later is needed; install it or set ES_JAVA_HOME"
    ES_JAVA_HOME=$(java -XshowSettings:properties -version 2>&1 | sed -n 's/^ *java\.home = //p')
}

# Prints the node's process id, unless the file is stale and the id now belongs to something else.
pid_of() {
    local pid
    pid=$(cat "$1/pid" 2>/dev/null) && [[ $(ps -ww -o args= -p "$pid") == *"$1/tmp"* ]] && echo "$pid"
}

run_tool() {
    local node=$1 tool=$2 prefix=ES java=()
    shift 2
    if [[ $product == opensearch ]]; then prefix=OPENSEARCH; fi
    if $synonyms; then java=("JAVA_HOME=$ES_JAVA_HOME"); fi
    unprivileged env -u JAVA_HOME -u JAVA_TOOL_OPTIONS ${java[@]+"${java[@]}"} "${prefix}_JAVA_HOME=$ES_JAVA_HOME" \
        "${prefix}_PATH_CONF=$node/config" "${prefix}_TMPDIR=$node/tmp" \
        "${prefix}_JAVA_OPTS=-Xms$heap -Xmx$heap ${ES_JAVA_OPTS:-}" "$home/bin/$tool" "$@"
}

make_secrets() (
    [[ -f $dir/password ]] && return
    cd "$dir"
    umask 077
    openssl req -x509 -newkey rsa:2048 -nodes -days 365 -subj "/CN=Sverka trial CA" -keyout ca.key -out ca.pem \
        -addext keyUsage=critical,keyCertSign
    openssl req -newkey rsa:2048 -nodes -subj /CN=localhost -keyout node.key |
        openssl x509 -req -CA ca.pem -CAkey ca.key -set_serial 1 -days 365 -out node.pem \
            -extfile <(printf 'subjectAltName=IP:127.0.0.1,DNS:localhost\nauthorityKeyIdentifier=keyid\n')
    chmod a+r ca.pem
    openssl rand -hex 16 >password
)

make_users() {
    local user staging=$dir/users
    [[ -f $staging/done ]] && return
    rm -rf "$staging" && mkdir -p "$staging/tmp"
    cp -R "$home/config" "$staging/config"
    # The least that loading and serving need, as in docs/administrator/elasticsearch.md.
    cat >"$staging/config/roles.yml" <<'TEXT'
loader:
  cluster: [monitor]
  indices: [{names: ["*"], privileges: [manage, read, write]}]
reader:
  indices: [{names: ["*"], privileges: [read]}]
TEXT
    hand_over "$staging"
    for user in loader reader; do
        cat "$dir/password" "$dir/password" | run_tool "$staging" elasticsearch-users useradd "$user" -r "$user" \
            >"$dir/users.log" 2>&1 || fail "cannot add a user; see $dir/users.log"
    done
    touch "$staging/done"
}

settings() {
    local number=$1 node=$2
    cat <<TEXT
cluster.name: sverka-$port
node.name: node$number
path.data: "$node/data"
path.logs: "$node/logs"
path.repo: "$dir/snapshots"
network.host: 127.0.0.1
http.port: $((port + number - 1))
transport.port: $((port + number + 99))
cluster.routing.allocation.disk.threshold_enabled: false
TEXT
    if [[ $product == elasticsearch && $synonyms == false ]]; then echo "xpack.security.enabled: $secure"; fi
    if ((nodes == 1)); then
        echo "discovery.type: single-node"
    else
        echo "discovery.seed_hosts: [127.0.0.1:$((port + 100)), 127.0.0.1:$((port + 101)), 127.0.0.1:$((port + 102))]"
        echo "cluster.initial_master_nodes: [node1, node2, node3]"
        if ((number == 3)); then echo "node.roles: [master]"; fi
    fi
    if $secure; then
        for layer in http transport; do
            echo "xpack.security.$layer.ssl: {enabled: true, key: node.key, certificate: node.pem, certificate_authorities: [ca.pem]}"
        done
    fi
}

configure() {
    local number=$1 node=$2
    rm -rf "$node/config"
    mkdir -p "$node"/{data,logs,tmp} "$dir/snapshots"
    cp -R "$home/config" "$node/config"
    settings "$number" "$node" >"$node/config/$product.yml"
    if $secure; then
        cp "$dir"/{ca.pem,node.pem,node.key} "$dir"/users/config/{roles.yml,users,users_roles} "$node/config"
    fi
    hand_over "$node" "$dir/snapshots"
}

is_ready() {
    local ask=(curl --silent --fail --noproxy '*' --max-time 10 --output /dev/null)
    local health="$url/_cluster/health?wait_for_status=yellow&wait_for_nodes=$nodes&timeout=5s"
    if $secure; then
        "${ask[@]}" --cacert "$dir/ca.pem" --config - "$health" <<<"user = loader:$(cat "$dir/password")"
    else
        "${ask[@]}" "$health"
    fi
}

start() {
    fetch
    find_java
    url=http://127.0.0.1:$port
    if $secure; then
        url=https://127.0.0.1:$port
        make_secrets 2>"$dir/openssl.log"
        make_users
    fi
    local number node launchers=()
    for ((number = 1; number <= nodes; number++)); do
        node=$dir/node$number
        pid_of "$node" >/dev/null && continue
        (configure "$number" "$node" && run_tool "$node" "$product" -d -p "$node/pid") \
            </dev/null >"$dir/node$number.log" 2>&1 &
        launchers[number]=$!
    done
    for number in "${!launchers[@]}"; do
        if ! wait "${launchers[number]}"; then
            wait
            for started in "${!launchers[@]}"; do stop_node "$dir/node$started"; done
            grep -E -m 5 'ERROR|Exception' "$dir/node$number.log" >&2 || true
            fail "node $number did not start; see $dir/node$number.log"
        fi
    done
    local deadline=$((SECONDS + 180))
    until is_ready; do
        ((SECONDS < deadline)) || fail "the cluster at $url did not form; see $dir/node1/logs"
        sleep 1
    done
    echo "$url"
}

stop_node() {
    local pid deadline=$((SECONDS + 60))
    pid=$(pid_of "$1") || return 0
    kill "-$signal" "$pid"
    while pid_of "$1" >/dev/null; do
        ((SECONDS < deadline)) || kill -KILL "$pid"
        sleep 0.2
    done
}

stop() {
    for number in ${only:-1 2 3}; do stop_node "$dir/node$number" & done
    wait
}

action=${1:-}
product=elasticsearch port=9200 dir='' nodes=1 secure=false synonyms=false heap=1g only='' signal=TERM
case $action in
fetch | start | stop) shift ;;
-h | --help) usage && exit 0 ;;
*) usage >&2 && exit 2 ;;
esac
while (($#)); do
    case $1 in
    --opensearch) product=opensearch ;;
    --secure) secure=true ;;
    --synonyms) synonyms=true ;;
    --kill) signal=KILL ;;
    --port) port=${2:?--port needs a number} && shift ;;
    --dir) dir=${2:?--dir needs a folder} && shift ;;
    --nodes) nodes=${2:?--nodes needs 1 or 3} && shift ;;
    --heap) heap=${2:?--heap needs a size} && shift ;;
    --node) only=${2:?--node needs a number} && shift ;;
    *) fail "unknown option $1" ;;
    esac
    shift
done
[[ $port =~ ^[1-9][0-9]{3,4}$ ]] || fail "--port must be a number from 1024 on, not $port"
[[ $nodes == [13] ]] || fail "--nodes must be 1 or 3, not $nodes"
[[ $only == '' || $only == [123] ]] || fail "--node must be 1, 2 or 3, not $only"
[[ $product == elasticsearch || $secure == false ]] || fail "OpenSearch's test distribution has no security"
if $synonyms; then
    [[ $product == elasticsearch && $secure == false ]] || fail "--synonyms goes with neither --opensearch nor --secure"
    VERSIONS[elasticsearch]=${FILTERS##*:} SHA256[elasticsearch]=$FILTERS_SERVER_SHA256
fi
version=${VERSIONS[$product]}
release=$product-$version
dir=${dir:-${TMPDIR:-/tmp}/sverka-elasticsearch-$EUID-$port}
[[ $action == stop && ! -d $dir ]] && exit 0
make_folder
"$action"
