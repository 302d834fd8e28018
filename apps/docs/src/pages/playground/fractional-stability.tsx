export { default } from '../../playground/stability/page';
