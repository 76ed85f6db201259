"""Declaring procedures, macros and other plug-ins, and finding them in folders."""
