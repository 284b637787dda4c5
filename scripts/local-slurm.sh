#!/usr/bin/env bash
# Runs a one-node Slurm on loopback until it is interrupted. All of its state is in the folder given.
# Needs Debian's slurm-wlm and munge. Once it prints "ready", use it with SLURM_CONF=FOLDER/slurm.conf.
set -euo pipefail
PATH=$PATH:/usr/sbin
mkdir -p "${1:?usage: local-slurm.sh FOLDER}"
folder=$(cd "$1" && pwd)
host=$(hostname -s)

for program in munged slurmctld slurmd; do
  command -v $program >/dev/null || { echo "$program is missing: apt-get install slurm-wlm munge" >&2; exit 1; }
done
# Slurm listens either on every address or on the one that the machine's name resolves to.
if [[ $(getent ahostsv4 "$(hostname)") != 127.* ]]; then
  echo "This machine's name does not resolve to loopback, so Slurm would listen on the network." >&2
  exit 1
fi

free_port() { node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close(); })'; }

mkdir -p "$folder/state" "$folder/spool"
cat >"$folder/slurm.conf" <<CONF
ClusterName=local
SlurmctldHost=$host($(hostname))
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=$(hostname) CPUs=2
PartitionName=local Nodes=ALL Default=YES State=UP
CONF
export SLURM_CONF=$folder/slurm.conf
(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")

daemons=()
stop() {
  trap '' INT TERM
  timeout 10 scancel --partition=local 2>/dev/null || true
  for ((k = ${#daemons[@]} - 1; k >= 0; k--)); do
    kill "${daemons[k]}" 2>/dev/null && wait "${daemons[k]}" || true
  done
}
trap stop EXIT
trap 'exit 0' INT TERM

start() {
  "$@" >"$folder/$1.log" 2>&1 &
  daemons+=($!)
}

await() {
  for _ in $(seq 120); do
    if "$@"; then return; fi
    kill -0 "${daemons[@]}" 2>/dev/null || break
    sleep 0.5
  done
  tail -n 5 "$folder"/*.log >&2
  exit 1
}

is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }

# munged distrusts a folder under /tmp unless it is forced.
start munged --foreground --force --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
  --pid-file="$folder/munged.pid" --seed-file="$folder/munged.seed"
await test -S "$folder/munge.socket"
start slurmctld -D
start slurmd -D
await is_idle
echo ready
wait -n
