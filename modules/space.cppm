/// What may be tried: parameters, constraints, and the coordinates that a search moves in.
export module nninf.space;

export import :definition;
export import :descriptors;
export import :encoding;
export import :outcomes;
export import :params;
export import :roles;
