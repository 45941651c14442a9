/// A study as a sheet that people number, annotate, take to a spreadsheet and bring back.
export module nninf.worksheet;

export import :campaigns;
export import :edits;
export import :logbook;
export import :returns;
