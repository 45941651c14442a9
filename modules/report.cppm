/// What people read: suggestions with their reasons, and a report on a campaign.
export module nninf.report;

export import :estimates;
export import :overview;
export import :remarks;
export import :report;
export import :scope;
export import :standing;
export import :suggestions;
export import :wording;
