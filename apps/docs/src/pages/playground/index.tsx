export { default } from '../../playground/reduce/page';
