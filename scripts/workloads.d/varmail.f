# A mail spool with a file for each message. A delivery and a change of flags are each synced.
set $files=65536
set $size=16k

define fileset name=spool,path=".",entries=$files,filesize=$size,dirwidth=1000,prealloc=75

define process name=mail,instances=1
{
  thread name=session,instances=16,memsize=2m
  {
    flowop createfile name=accept,filesetname=spool,fd=1
    flowop writewholefile name=deliver,iosize=1m,fd=1
    flowop fsync name=confirm,fd=1
    flowop closefile name=delivered,fd=1

    flowop openfile name=select,filesetname=spool,fd=1
    flowop readwholefile name=retrieve,iosize=1m,fd=1
    flowop appendfile name=flag,iosize=256,fd=1
    flowop fsync name=flagged,fd=1
    flowop closefile name=retrieved,fd=1

    flowop deletefile name=expunge,filesetname=spool
  }
}

run 30
