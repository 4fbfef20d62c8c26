# A document store with one client, which inserts, queries and updates, and removes in turn.
set $files=2048
set $size=512k

define fileset name=store,path=".",entries=$files,filesize=$size,dirwidth=32,prealloc=75

define process name=database,instances=1
{
  thread name=application,instances=1,memsize=2m
  {
    flowop createfile name=allocate,filesetname=store,fd=1
    flowop writewholefile name=insert,iosize=1m,fd=1
    flowop closefile name=inserted,fd=1

    flowop openfile name=locate,filesetname=store,fd=1
    flowop readwholefile name=query,iosize=1m,fd=1
    flowop write name=update,iosize=16k,random,fd=1
    flowop fsync name=commit,fd=1
    flowop closefile name=updated,fd=1

    flowop deletefile name=remove,filesetname=store
  }
}

run 30
