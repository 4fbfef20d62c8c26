# A shared drive. Each user saves a new document, reads two, adds to one and throws one away.
set $files=8192
set $size=128k

define fileset name=share,path=".",entries=$files,filesize=$size,dirwidth=32,prealloc=75

define process name=office,instances=1
{
  thread name=user,instances=50,memsize=2m
  {
    flowop createfile name=draft,filesetname=share,fd=1
    flowop writewholefile name=save,iosize=1m,fd=1
    flowop closefile name=saved,fd=1

    flowop statfile name=browse,filesetname=share
    flowop openfile name=pick,filesetname=share,fd=1
    flowop readwholefile name=view,iosize=1m,fd=1
    flowop closefile name=viewed,fd=1

    flowop openfile name=revisit,filesetname=share,fd=1
    flowop readwholefile name=review,iosize=1m,fd=1
    flowop appendfile name=extend,iosize=8k,fd=1
    flowop closefile name=extended,fd=1

    flowop deletefile name=discard,filesetname=share
  }
}

run 30
