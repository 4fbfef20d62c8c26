# A rolling backup by one thread: it copies a file, and drops an older copy to make room.
# Each of the two trees has $files entries.
set $files=4096
set $size=128k

define fileset name=originals,path=".",entries=$files,filesize=$size,dirwidth=32,prealloc=100,readonly
define fileset name=copies,path=".",entries=$files,filesize=$size,dirwidth=32,prealloc=75

define process name=backup,instances=1
{
  thread name=copier,instances=1,memsize=2m
  {
    flowop openfile name=source,filesetname=originals,fd=1
    flowop createfile name=destination,filesetname=copies,fd=2
    flowop readwholefile name=take,iosize=1m,fd=1
    flowop writewholefile name=put,iosize=1m,fd=2,srcfd=1
    flowop fsync name=secure,fd=2
    flowop closefile name=copied,fd=2
    flowop closefile name=taken,fd=1
    flowop deletefile name=expire,filesetname=copies
  }
}

run 30
