/// What may be tried: parameters, constraints, and their encoding as model inputs.
export module nninf.space;

export import :definition;
export import :encoding;
export import :params;
