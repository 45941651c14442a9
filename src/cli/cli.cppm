export module nninf.cli;

export import :commands;
