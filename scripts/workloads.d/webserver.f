# A site of static pages. Each visit fetches a page and three things on it, and leaves a log line.
set $files=16384
set $size=64k

define fileset name=site,path=".",entries=$files,filesize=$size,dirwidth=64,prealloc=100,readonly
define fileset name=journal,path=".",entries=1,filesize=4k,dirwidth=1,prealloc=100

define flowop name=fetch
{
  flowop openfile name=find,filesetname=site,fd=1
  flowop readwholefile name=send,iosize=1m,fd=1
  flowop closefile name=release,fd=1
}

define process name=web,instances=1
{
  thread name=visitor,instances=100,memsize=2m
  {
    flowop fetch name=visit,iters=4
    flowop appendfile name=record,filesetname=journal,iosize=512,fd=2
  }
}

run 30
