/// Ask and tell: the thread-safe façade over a study and its strategy, and the table of methods.
export module nninf.optimizer;

export import nninf.study;
export import :answers;
export import :dispatcher;
export import :fork;
export import :methods;
export import :optimizer;
export import :snapshot;
