#!/bin/sh
# `make check-slurm`: starts a Slurm cluster of two nodes on this machine's loopback address, runs a distributed fit
# through it, and stops it. Slurm's daemons need root. All their files go into a temporary folder.
set -eu
if [ "$(id -u)" != 0 ]; then
  echo "Slurm's daemons need root." >&2
  exit 1
fi
work=$(mktemp -d)
chmod 755 "$work"
daemons=""
trap 'kill $daemons 2>/dev/null; wait; rm -rf "$work"' EXIT
mkdir "$work/state" "$work/one" "$work/two"

export SLURM_CONF="$work/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/%n
SlurmctldPidFile=$work/controller.pid
SlurmdPidFile=$work/%n.pid
SlurmctldLogFile=$work/controller.log
SlurmdLogFile=$work/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=one NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 Port=16818 CPUs=1 RealMemory=4000
NodeName=two NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 Port=16819 CPUs=1 RealMemory=4000
PartitionName=all Nodes=ALL Default=YES State=UP
CONF

mungekey --create --keyfile="$work/munge.key"
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
  --seed-file="$work/munge.seed" 2>"$work/munge.log" &
daemons=$!
sleep 1
slurmctld -D 2>/dev/null &
daemons="$! $daemons"
for node in one two; do
  slurmd -D -N $node 2>/dev/null &
  daemons="$! $daemons"
done

waited=0
until [ "$(sinfo --noheader --states=idle --format=%D 2>/dev/null)" = 2 ]; do
  if [ $((waited += 1)) -gt 30 ]; then
    tail "$work"/*.log >&2
    echo "Slurm did not start." >&2
    exit 1
  fi
  sleep 1
done

script=$(pwd)/tools/check-slurm.R
cd "$work"
Rscript "$script"
