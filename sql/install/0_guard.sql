\echo Use "CREATE EXTENSION lshensemble" to load this file. \quit
