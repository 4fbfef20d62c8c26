# Thirteen videos, of which six are being watched: 96 reads a second in all, past the page cache.
set $size=78m

define fileset name=showing,path=".",entries=6,filesize=$size,dirwidth=8,prealloc=100,readonly
define fileset name=shelved,path=".",entries=7,filesize=$size,dirwidth=8,prealloc=100,readonly

eventgen rate=96

define process name=cinema,instances=1
{
  thread name=viewer,instances=6,memsize=2m
  {
    flowop eventlimit name=pace
    flowop read name=stream,filesetname=showing,iosize=256k,directio,fd=1
  }
}

run 30
