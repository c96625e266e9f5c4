/** A program for the class path needs no such file. */
module org.example {
  requires org.incnewton.io;
}
