/// Experiments in CSV files and workbooks, read the way people write them. docs/tables.md has the rules and
/// the limits.
export module nninf.table;

export import :table;
