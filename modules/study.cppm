/// The record of a campaign, in the user's own values: its options, its trials and every change to them.
export module nninf.study;

export import :events;
export import :external_network;
export import :json;
export import :ledger;
export import :notifier;
export import :options;
export import :results;
export import :study_text;
export import :trial;
