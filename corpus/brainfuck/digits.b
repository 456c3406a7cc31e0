Prints the ten digits

++++++[>++++++++<-]     cell 1 is six times eight: the character 0
++++++++++[>.+<-]       ten times: print it and go on to the next
++++++++++.             a newline
