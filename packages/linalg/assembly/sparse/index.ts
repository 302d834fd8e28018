export { addContribution, configureFronts, eliminatePanel, keepContribution, packPanel } from './front';
export { substituteBackward, substituteForward } from './substitution';
