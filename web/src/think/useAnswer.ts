import { useLatest } from "../engine/useLatest";

/** The worker's latest answer, with the question that it answers. A question is compared by identity. */
export function useAnswer<Question, Answer>(
  question: Question,
  work: (question: Question) => Promise<Answer>,
): { answer?: Answer; answered?: Question; busy: boolean } {
  const latest = useLatest(async () => ({ answer: await work(question), answered: question }), [question]);
  return { ...latest, busy: !latest || latest.answered !== question };
}
